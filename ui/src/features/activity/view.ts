import { useMemo } from "react";
import type { ActivityFilter, TokenId } from "../../bindings";
import { createStore, useStore } from "../../lib/store";

export const OUTCOMES = {
  any: { label: "Any outcome", kind: null, outcome: null },
  allowed: { label: "Allowed", kind: "request", outcome: "allowed" },
  refused: { label: "Refused", kind: "request", outcome: "refused" },
  failed: { label: "Failed", kind: "request", outcome: "failed" },
  admin: { label: "Admin changes", kind: "admin", outcome: null },
} as const;

export const PERIODS = {
  quarter: { label: "15 minutes", minutes: 15 },
  hour: { label: "1 hour", minutes: 60 },
  day: { label: "24 hours", minutes: 1_440 },
  week: { label: "7 days", minutes: 10_080 },
  month: { label: "30 days", minutes: 43_200 },
  all: { label: "All time", minutes: null },
} as const;

export interface View {
  tenant: string;
  tokenId: TokenId | null;
  outcome: keyof typeof OUTCOMES;
  period: keyof typeof PERIODS;
  /** The labels of the refused permissions that the admin has ticked in the advice panel. */
  ticked: readonly string[];
}

const DEFAULT_VIEW = { tokenId: null, outcome: "any", period: "day", ticked: [] } as const;

/** The filters are kept outside the tab, so that they survive a visit to the editor. */
const viewStore = createStore<View>({ tenant: "", ...DEFAULT_VIEW });

function viewOf(tenant: string, view: View): View {
  return view.tenant === tenant ? view : { tenant, ...DEFAULT_VIEW };
}

export function useView(tenant: string): View {
  const view = useStore(viewStore);
  return useMemo(() => viewOf(tenant, view), [tenant, view]);
}

export function changeView(tenant: string, change: Partial<View>): void {
  const view = viewOf(tenant, viewStore.get());
  const isSameToken = change.tokenId === undefined || change.tokenId === view.tokenId;
  viewStore.set({ ...view, ticked: isSameToken ? view.ticked : [], ...change });
}

export function filterOf({ tokenId, outcome, period }: View): ActivityFilter {
  const { label: _, ...classes } = OUTCOMES[outcome];
  return { tokenId, ...classes, minutes: PERIODS[period].minutes };
}
