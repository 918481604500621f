import type { Token } from "../bindings";
import { createStore, useStore } from "../lib/store";

/** The filters of a connection's history. They survive a visit to the editor or another tab. */
export interface HistoryView {
  token: Pick<Token, "id" | "name"> | null;
  search: string;
  isMadeHere: boolean | null;
  days: number | null;
}

export const WHOLE_HISTORY: HistoryView = { token: null, search: "", isMadeHere: null, days: null };

const view = createStore(WHOLE_HISTORY);

export function useHistoryView(): HistoryView {
  return useStore(view);
}

export function changeHistoryView(change: Partial<HistoryView>): void {
  view.set({ ...view.get(), ...change });
}
