import { type ComponentType, type ReactNode, useEffect } from "react";
import { createStore, useStore } from "./store";

type Loaded<Props> = { Component: ComponentType<Props> } | { error: unknown };

/**
 * A component whose code is loaded when it is first shown. React's own `lazy` goes through
 * Suspense, which holds content back for 300 ms; a chunk from the app's binary needs a tenth of that.
 */
export function lazy<Props extends object>(
  load: () => Promise<{ default: ComponentType<Props> }>,
): (props: Props) => ReactNode {
  const store = createStore<Loaded<Props> | null>(null);

  function start(): void {
    if (store.get()) return;
    load().then(
      (module) => store.set({ Component: module.default }),
      (error: unknown) => store.set({ error }),
    );
  }

  return function Lazy(props) {
    const loaded = useStore(store);
    useEffect(start, []);
    if (loaded && "error" in loaded) throw loaded.error;
    return loaded && <loaded.Component {...props} />;
  };
}
