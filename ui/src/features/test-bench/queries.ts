import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { commands, type RecordPage, type RecordTotal } from "../../bindings";
import { local, targetKey } from "../../state/queries";

/** A script can change the records at any moment. */
const REFRESH_EVERY_MS = 2_000;

export function useRecordTotals(tenant: string): UseQueryResult<RecordTotal[]> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "totals"],
    queryFn: () => commands.recordTotals(tenant),
    refetchInterval: REFRESH_EVERY_MS,
  });
}

export function useRecordPage(
  tenant: string,
  resource: string,
  page: number,
): UseQueryResult<RecordPage> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "records", resource, page],
    queryFn: () => commands.recordPage(tenant, resource, page),
    refetchInterval: REFRESH_EVERY_MS,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}
