import type { ReactNode } from "react";
import { createStore, useStore } from "../lib/store";
import { Boundary } from "./Boundary";

const open = createStore<{ id: number; element: ReactNode }[]>([]);
let nextId = 0;

/**
 * Opens a dialog above any others. It outlives the view that opened it, and may be a `lazy`
 * component. The promise resolves once it has closed.
 */
export function showDialog(render: (close: () => void) => ReactNode): Promise<void> {
  const id = nextId++;
  return new Promise((resolve) => {
    const element = render(() => {
      open.set(open.get().filter((dialog) => dialog.id !== id));
      resolve();
    });
    open.set([...open.get(), { id, element }]);
  });
}

export function DialogHost(): ReactNode {
  return useStore(open).map(({ id, element }) => <Boundary key={id}>{element}</Boundary>);
}
