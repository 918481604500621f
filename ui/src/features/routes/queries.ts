import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { commands, type RouteLine } from "../../bindings";
import { local, targetKey } from "../../state/queries";

/** A script can change the routes at any moment. */
const REFRESH_EVERY_MS = 2_000;

export function useRoutes(tenant: string): UseQueryResult<RouteLine[]> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "routes"],
    queryFn: () => commands.routes(tenant),
    refetchInterval: REFRESH_EVERY_MS,
  });
}

interface ResourceOption {
  value: string;
  label: string;
}

export interface RouteResources {
  /** Those that a permission can name. */
  grantable: ResourceOption[];
  withRecords: ResourceOption[];
}

export async function loadRouteResources(tenant: string): Promise<RouteResources> {
  const [names, totals] = await Promise.all([
    commands.resourceNames(local(tenant)),
    commands.recordTotals(tenant),
  ]);
  const { rows } = await commands.buildMatrix(names, [], []);
  const sorted = (options: ResourceOption[]): ResourceOption[] =>
    options.sort((one, other) => one.label.localeCompare(other.label, "en"));
  return {
    grantable: sorted(rows.map(({ name, label }) => ({ value: name, label }))),
    withRecords: sorted(totals.map(({ resource, label }) => ({ value: resource, label }))),
  };
}
