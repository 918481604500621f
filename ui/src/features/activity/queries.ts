import {
  type InfiniteData,
  type UseInfiniteQueryResult,
  type UseMutationResult,
  type UseQueryResult,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import {
  type ActivityFilter,
  type AdviceTick,
  type CallReview,
  commands,
  type Histogram,
  type WarnedPage,
} from "../../bindings";
import { local, queryClient, targetKey } from "../../state/queries";

/** The window polls, so that its load does not grow with the rate of calls. */
const ROWS_EVERY_MS = 1_000;
const TOTALS_EVERY_MS = 2_000;

function activityKey(tenant: string, filter: ActivityFilter): unknown[] {
  return [targetKey(local(tenant)), "activity", filter];
}

export function useActivity(
  tenant: string,
  filter: ActivityFilter,
  isLive: boolean,
): UseInfiniteQueryResult<InfiniteData<WarnedPage>> {
  return useInfiniteQuery({
    queryKey: activityKey(tenant, filter),
    queryFn: ({ pageParam }) => commands.activity(tenant, filter, pageParam),
    initialPageParam: null as number | null,
    getNextPageParam: (page) => page.older,
    refetchInterval: isLive && ROWS_EVERY_MS,
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
}

/** Forgets the older pages, so that going live again reloads one page and not all. */
export function keepNewestPage(tenant: string, filter: ActivityFilter): void {
  queryClient.setQueryData<InfiniteData<WarnedPage>>(
    activityKey(tenant, filter),
    (data) => data && { pages: data.pages.slice(0, 1), pageParams: [null] },
  );
}

export function useChart(
  tenant: string,
  tokenId: string | null,
  minutes: number | null,
  isLive: boolean,
): UseQueryResult<Histogram> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "chart", tokenId, minutes],
    queryFn: () => commands.activityChart(tenant, { tokenId, minutes, kind: null, outcome: null }),
    refetchInterval: isLive && TOTALS_EVERY_MS,
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
}

function adviceKey(tenant: string, tokenId: string): unknown[] {
  return [targetKey(local(tenant)), "advice", tokenId];
}

export function useAdvice(tenant: string, tokenId: string): UseQueryResult<CallReview> {
  return useQuery({
    queryKey: adviceKey(tenant, tokenId),
    queryFn: () => commands.advice(tenant, tokenId),
    refetchInterval: TOTALS_EVERY_MS,
    gcTime: 0,
  });
}

/** Quick ticks are saved in order. Each is pending until the advice on screen includes it. */
export function useAdviceTick(
  tenant: string,
  tokenId: string,
): UseMutationResult<unknown, unknown, AdviceTick> {
  return useMutation({
    mutationFn: (tick: AdviceTick) => commands.tickAdvice(tenant, tokenId, tick),
    onSettled: () => queryClient.invalidateQueries({ queryKey: adviceKey(tenant, tokenId) }),
    scope: { id: "advice" },
    // The local server answers whether or not the computer is online.
    networkMode: "always",
  });
}

export async function restartEvidence(tenant: string, tokenId: string): Promise<void> {
  await commands.restartEvidence(tenant, tokenId);
  await queryClient.invalidateQueries({ queryKey: adviceKey(tenant, tokenId) });
}
