import { commands, type Target, type TokenId } from "../bindings";
import { toastFailure } from "../components/toast";
import { createStore, useStore } from "../lib/store";
import { leaveEditor } from "./editorSession";
import { changeHistoryView, WHOLE_HISTORY } from "./historyView";
import { resetListView } from "./listView";
import { overviewQuery, queryClient, refreshOverview, targetKey } from "./queries";

export type TabId = "tokens" | "access" | "history" | "review" | "activity" | "bench";

interface Place {
  /** `null` until there is a tenant or a connection. */
  target: Target | null;
  tab: TabId;
  /** The token in the details panel. */
  tokenId: TokenId | null;
}

const place = createStore<Place>({ target: null, tab: "tokens", tokenId: null });

export const currentPlace = place.get;

export function usePlace(): Place {
  return useStore(place);
}

export function startAt(target: Target | null): void {
  resetListView();
  changeHistoryView(WHOLE_HISTORY);
  place.set({ target, tab: "tokens", tokenId: null });
}

export function isCurrent(target: Target): boolean {
  const current = place.get().target;
  return current !== null && targetKey(current) === targetKey(target);
}

/** Shows a target, and one of its tokens if given. False if the admin chose to keep editing. */
export async function goTo(target: Target, tokenId?: TokenId): Promise<boolean> {
  if (!(await leaveEditor())) return false;
  if (!isCurrent(target)) {
    startAt(target);
    commands.rememberTarget(target).catch(toastFailure);
  }
  if (tokenId !== undefined) showToken(tokenId);
  return true;
}

/** Leaves a tenant or connection that has been removed, and drops its cached queries. */
export async function forgetTarget(target: Target): Promise<void> {
  await refreshOverview();
  if (isCurrent(target))
    startAt(queryClient.getQueryData(overviewQuery.queryKey)?.initialTarget ?? null);
  queryClient.removeQueries({ queryKey: [targetKey(target)] });
}

export function showTab(tab: TabId): void {
  place.set({ ...place.get(), tab });
}

export function selectToken(tokenId: TokenId | null): void {
  place.set({ ...place.get(), tokenId });
}

/** Selects a token of the current target, and clears any search or filter that could hide it. */
export function showToken(tokenId: TokenId): void {
  resetListView();
  place.set({ ...place.get(), tab: "tokens", tokenId });
}
