import type { Action, TokenId } from "../bindings";
import type { Filter, Sort } from "../lib/listing";
import { createStore, useStore } from "../lib/store";

/** One cell of the access table. */
export interface Cell {
  resource: string;
  action: Action;
  /** "delete work orders" */
  words: string;
}

/**
 * The token list's search, filter, sort and ticks. They survive a visit to the editor or another
 * tab.
 */
interface ListView {
  search: string;
  filter: Filter;
  /** Under Needs attention, the label of the one finding to show. */
  finding: string | null;
  /** Shows only the tokens that hold it. */
  cell: Cell | null;
  sort: Sort;
  checked: ReadonlySet<TokenId>;
}

const view = createStore<ListView>({
  search: "",
  filter: "all",
  finding: null,
  cell: null,
  sort: { by: "name", direction: "ascending" },
  checked: new Set(),
});

export function useListView(): ListView {
  return useStore(view);
}

export function changeListView(change: Partial<ListView>): void {
  view.set({ ...view.get(), ...change });
}

export function resetListView(): void {
  changeListView({ search: "", filter: "all", finding: null, cell: null, checked: new Set() });
}

export function setChecked(ids: readonly TokenId[], isChecked: boolean): void {
  const checked = new Set(view.get().checked);
  for (const id of ids) {
    if (isChecked) checked.add(id);
    else checked.delete(id);
  }
  changeListView({ checked });
}
