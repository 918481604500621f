import { Pencil, Signpost, X } from "lucide-react";
import type { ReactNode } from "react";
import type { RouteLine } from "../../bindings";
import { Button } from "../../components/Button";
import { Empty, Failed, Loading } from "../../components/States";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { showRemoveRoute, showRouteDialog } from "./actions";
import { useRoutes } from "./queries";
import { routeTitle } from "./routeTitle";

const keyOf = ({ form }: RouteLine): string => routeTitle(form);

export function Routes({ tenant }: { tenant: string }): ReactNode {
  const { data: routes, error, refetch } = useRoutes(tenant);
  if (error) return <Failed title="Could not load the routes" error={error} onRetry={refetch} />;
  if (!routes) return <Loading label="Loading the routes" />;
  if (routes.length === 0) {
    return (
      <Empty icon={<Signpost />} title="No routes of its own yet">
        If your integration calls more than the resources, such as <code>GET /search</code>, add a
        route that answers with records or a fixed reply. A 404 in Activity offers to do so.
      </Empty>
    );
  }

  const columns: Column<RouteLine>[] = [
    {
      id: "route",
      header: "Route",
      cell: (route) => <code title={keyOf(route)}>{keyOf(route)}</code>,
    },
    {
      id: "needs",
      header: "Needs",
      width: "28%",
      cell: ({ form, needs }) => (
        <span className={form.needs ? undefined : "text-warn"} title={needs}>
          {needs}
        </span>
      ),
    },
    {
      id: "answer",
      header: "Answer",
      width: "26%",
      cell: ({ answer }) => <span title={answer}>{answer}</span>,
    },
    {
      id: "actions",
      header: <span className="visually-hidden">Actions</span>,
      width: 84,
      cell: (route) => (
        <div className="row">
          <Button
            variant="quiet"
            isSmall
            icon={<Pencil />}
            aria-label={`Edit ${keyOf(route)}`}
            onPress={() => showRouteDialog(tenant, route.form)}
          />
          <Button
            variant="quiet"
            isSmall
            icon={<X />}
            aria-label={`Remove ${keyOf(route)}`}
            onPress={() => showRemoveRoute(tenant, route.form)}
          />
        </div>
      ),
    },
  ];
  return (
    <VirtualTable label="Routes" items={routes} getKey={keyOf} columns={columns} rowHeight={40} />
  );
}
