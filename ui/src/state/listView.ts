import type { TokenId } from "../bindings";
import type { Filter, Sort } from "../lib/listing";
import { createStore, useStore } from "../lib/store";

/**
 * The token list's search, filter, sort and ticks. They survive a visit to the editor or another
 * tab.
 */
interface ListView {
  search: string;
  filter: Filter;
  sort: Sort;
  checked: ReadonlySet<TokenId>;
}

const view = createStore<ListView>({
  search: "",
  filter: "all",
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
  changeListView({ search: "", filter: "all", checked: new Set() });
}

export function setChecked(ids: readonly TokenId[], isChecked: boolean): void {
  const checked = new Set(view.get().checked);
  for (const id of ids) {
    if (isChecked) checked.add(id);
    else checked.delete(id);
  }
  changeListView({ checked });
}
