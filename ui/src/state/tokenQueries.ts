import {
  queryOptions,
  type UseQueryOptions,
  type UseQueryResult,
  useQuery,
} from "@tanstack/react-query";
import {
  commands,
  type Inventory,
  type InventoryRow,
  type Target,
  type TokenView,
} from "../bindings";
import { HOUR, MINUTE } from "../lib/format";
import { FILTERS } from "../lib/listing";
import { targetKey } from "./queries";

const SMALL_LIST = 1_000;
/** Arrowing down a remote list should not send a request for every row passed. */
const REMOTE_SETTLE_MS = 150;

export function tokensQuery(
  target: Target,
): UseQueryOptions<Inventory, Error, Inventory, string[]> {
  return queryOptions({
    queryKey: [targetKey(target), "tokens"],
    queryFn: () => commands.listTokens(target),
    gcTime: 24 * HOUR,
  });
}

/** A target's tokens, kept current. After a failed refresh, `data` is still the last list. */
export function useTokens(target: Target): UseQueryResult<Inventory> {
  return useQuery({
    ...tokensQuery(target),
    refetchInterval: ({ state }) =>
      target.kind === "local" && (state.data?.rows.length ?? 0) <= SMALL_LIST ? 5_000 : MINUTE,
  });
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
      return commands.tokenDetails(target, token.id);
    },
    placeholderData: (previous) => (previous?.token.id === token.id ? previous : undefined),
  });
}

/** How many tokens need attention: from the loaded list, or else from the server if `mayAsk`. */
export function useAttentionCount(target: Target, mayAsk: boolean): number {
  const listed = useQuery({ ...tokensQuery(target), enabled: false, select: countAttention });
  const counted = useQuery({
    queryKey: [targetKey(target), "attention"],
    queryFn: () => commands.attentionCount(target),
    enabled: mayAsk,
    staleTime: 5 * MINUTE,
  });
  return (counted.dataUpdatedAt > listed.dataUpdatedAt ? counted.data : listed.data) ?? 0;
}

function countAttention({ rows }: Inventory): number {
  return rows.filter(FILTERS.attention.keeps).length;
}
