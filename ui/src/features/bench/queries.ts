import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { local, targetKey } from "../../app/queries";
import {
  commands,
  type RecordPage,
  type RecordTotal,
  type Simulation,
  type Target,
} from "../../bindings";

/** A script can change all of this at any moment. */
const REFRESH_EVERY_MS = 2_000;

export function useSimulation(target: Target): UseQueryResult<Simulation | null> {
  return useQuery({
    queryKey: [targetKey(target), "simulation"],
    queryFn: () => (target.kind === "local" ? commands.simulation(target.tenant) : null),
    refetchInterval: REFRESH_EVERY_MS,
  });
}

/** How far ahead the clock by which a target's tokens expire runs, in milliseconds. */
export function useClockOffset(target: Target): number {
  return (useSimulation(target).data?.offsetSeconds ?? 0) * 1000;
}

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
