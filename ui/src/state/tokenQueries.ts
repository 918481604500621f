import {
  queryOptions,
  type UseQueryOptions,
  type UseQueryResult,
  useQuery,
} from "@tanstack/react-query";
import {
  type Attention,
  commands,
  type HistoryEntry,
  type Inventory,
  type InventoryRow,
  type Target,
  type TokenId,
  type TokenView,
} from "../bindings";
import { HOUR, MINUTE } from "../lib/format";
import { completeDetails, refreshSeen, seenKey, showLatest } from "./details";
import type { Cell } from "./listView";
import { targetKey } from "./queries";

const SMALL_LIST = 1_000;
/** Arrowing down a remote list should not send a request for every row passed. */
const REMOTE_SETTLE_MS = 150;

export function tokensQuery(
  target: Target,
): UseQueryOptions<Inventory, Error, Inventory, string[]> {
  return queryOptions({
    queryKey: [targetKey(target), "tokens"],
    queryFn: async () => {
      const inventory = await commands.listTokens(target);
      afterLook(target, inventory.attention);
      return inventory;
    },
    gcTime: 24 * HOUR,
  });
}

function afterLook(target: Target, { isPending }: Attention): void {
  void refreshSeen(target);
  if (isPending) void completeDetails(target);
}

/** A target's tokens, kept current. After a failed refresh, `data` is still the last list. */
export function useTokens(target: Target): UseQueryResult<Inventory> {
  return useQuery({
    ...tokensQuery(target),
    refetchInterval: ({ state }) =>
      target.kind === "local" && (state.data?.rows.length ?? 0) <= SMALL_LIST ? 5_000 : MINUTE,
  });
}

/** The tokens as they were last seen, even before a restart, for when a server is out of reach. */
export function useLastTokens(target: Target, isNeeded: boolean): UseQueryResult<Inventory | null> {
  return useQuery({
    queryKey: [...seenKey(target), "last"],
    queryFn: () => commands.lastTokens(target),
    enabled: isNeeded,
    gcTime: 0,
  });
}

/** The active tokens that hold a cell of the access table. */
export function useHolders(target: Target, cell: Cell | null): ReadonlySet<TokenId> | undefined {
  return useQuery({
    queryKey: [...seenKey(target), "holders", cell],
    queryFn: async () =>
      new Set(cell ? await commands.holders(target, cell.resource, cell.action) : []),
    enabled: cell !== null,
  }).data;
}

/** The entries of a connection's history that stand out until they are accepted. */
export function useAlerts(target: Target): HistoryEntry[] {
  const { data = [] } = useQuery({
    queryKey: [...seenKey(target), "alerts"],
    queryFn: () => commands.alerts(target),
    enabled: target.kind === "remote",
  });
  return data;
}

/** The full details of a listed token, fetched again whenever its row changes. */
export function useTokenDetails(
  target: Target,
  { token, standing }: InventoryRow,
): UseQueryResult<TokenView> {
  return useQuery({
    queryKey: [targetKey(target), "details", token, standing],
    queryFn: async ({ signal }) => {
      if (target.kind === "remote")
        await new Promise((resolve) => setTimeout(resolve, REMOTE_SETTLE_MS));
      signal.throwIfAborted();
      const details = await commands.tokenDetails(target, token.id);
      // A new description gives no sign in a remote list.
      if (target.kind === "remote" && details.token.description !== token.description)
        void showLatest(target);
      return details;
    },
    placeholderData: (previous) => (previous?.token.id === token.id ? previous : undefined),
  });
}

/** How many tokens need attention: from the loaded list, or else from the server if `mayAsk`. */
export function useAttention(target: Target, mayAsk: boolean): Attention | undefined {
  const listed = useQuery({
    ...tokensQuery(target),
    enabled: false,
    select: ({ attention }) => attention,
  });
  const counted = useQuery({
    queryKey: [targetKey(target), "attention"],
    queryFn: async () => {
      const attention = await commands.attention(target);
      afterLook(target, attention);
      return attention;
    },
    enabled: mayAsk,
    staleTime: 5 * MINUTE,
  });
  return counted.dataUpdatedAt > listed.dataUpdatedAt ? counted.data : listed.data;
}
