import { type ReactNode, useEffect, useState } from "react";
import { createStore, useStore } from "../lib/store";
import { Boundary } from "./Boundary";

const openDialogs = createStore<{ id: number; element: ReactNode }[]>([]);
let nextId = 0;

/**
 * Opens a dialog above any others. It outlives the view that opened it, and may be a `lazy`
 * component. The promise resolves once it has closed.
 */
export function showDialog(render: (close: () => void) => ReactNode): Promise<void> {
  const id = nextId++;
  return new Promise((resolve) => {
    const element = render(() => {
      openDialogs.set(openDialogs.get().filter((dialog) => dialog.id !== id));
      resolve();
      rescueFocus();
    });
    openDialogs.set([...openDialogs.get(), { id, element }]);
  });
}

/** The control that opened a dialog may be gone by its close. React Aria has the first frame. */
function rescueFocus(): void {
  requestAnimationFrame(() =>
    requestAnimationFrame(() => {
      if (document.activeElement === document.body) document.querySelector("main")?.focus();
    }),
  );
}

/** Mounts one new dialog at a time. Two that mount together would each make the other inert. */
export function DialogHost(): ReactNode {
  const dialogs = useStore(openDialogs);
  const [lastMounted, setLastMounted] = useState(-1);
  const newest = dialogs.find(({ id }) => id > lastMounted)?.id ?? lastMounted;
  useEffect(() => setLastMounted(newest), [newest]);
  return dialogs
    .filter(({ id }) => id <= newest)
    .map(({ id, element }) => <Boundary key={id}>{element}</Boundary>);
}
