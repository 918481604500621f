import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { commands, type Simulation, type Target } from "../bindings";
import { targetKey } from "./queries";

/** A script can shift the clock or add a fault at any moment. */
const REFRESH_EVERY_MS = 2_000;

export function useSimulation(target: Target): UseQueryResult<Simulation | null> {
  return useQuery({
    queryKey: [targetKey(target), "simulation"],
    queryFn: () => (target.kind === "local" ? commands.simulation(target.tenant) : null),
    refetchInterval: REFRESH_EVERY_MS,
  });
}

/** How far the target's simulated clock is ahead of real time, in milliseconds. */
export function useClockOffset(target: Target): number {
  return (useSimulation(target).data?.offsetSeconds ?? 0) * 1000;
}
