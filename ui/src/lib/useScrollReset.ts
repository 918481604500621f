import { type RefObject, useLayoutEffect } from "react";

/** Scrolls a list to its top whenever `viewKey`, which stands for its filter and sort, changes. */
export function useScrollReset(scroller: RefObject<Element | null>, viewKey?: string): void {
  useLayoutEffect(() => {
    if (viewKey !== undefined) scroller.current?.scrollTo({ top: 0 });
  }, [scroller, viewKey]);
}
