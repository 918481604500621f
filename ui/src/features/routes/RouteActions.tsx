import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../components/Button";
import { Menu, MenuItem } from "../../components/Menu";
import { exportRoutes, importRoutes, showRouteDialog } from "./actions";
import { useRoutes } from "./queries";

export function RouteActions({ tenant }: { tenant: string }): ReactNode {
  const routes = useRoutes(tenant).data;
  return (
    <>
      <Button onPress={() => showRouteDialog(tenant)}>New route…</Button>
      <Menu trigger={<Button icon={<Ellipsis />} aria-label="Route actions" />}>
        <MenuItem
          hint="JSON. Each replaces a route of the same method and path."
          onAction={() => importRoutes(tenant)}
        >
          Import routes…
        </MenuItem>
        <MenuItem
          hint="JSON, for another tenant or for tgmctl run."
          isDisabled={!routes?.length}
          onAction={() => exportRoutes(tenant)}
        >
          Export routes…
        </MenuItem>
      </Menu>
    </>
  );
}
