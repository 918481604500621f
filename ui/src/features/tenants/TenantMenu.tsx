import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";
import type { ClientId } from "../../bindings";
import { Button } from "../../components/Button";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { backUpTenant, showDeleteTenant, showRestoreTenant } from "./actions";

export default function TenantMenu({ tenant }: { tenant: ClientId }): ReactNode {
  return (
    <Menu trigger={<Button variant="quiet" icon={<Ellipsis />} aria-label="Tenant actions" />}>
      <MenuItem onAction={() => backUpTenant(tenant)}>Back up…</MenuItem>
      <MenuItem onAction={() => showRestoreTenant(tenant)}>Restore a backup…</MenuItem>
      <MenuSeparator />
      <MenuItem isDanger onAction={() => showDeleteTenant(tenant)}>
        Delete tenant…
      </MenuItem>
    </Menu>
  );
}
