import { type ReactNode, useState } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Select } from "../../components/Fields";
import { currentPlace } from "../../state/navigation";
import { useOverview } from "../../state/queries";
import { CopyStatus, useSecretCopy } from "../../state/secretCopy";

export function AdminJwt(): ReactNode {
  const { tenants } = useOverview();
  const { target } = currentPlace();
  const [tenant, setTenant] = useState(
    target?.kind === "local" ? target.tenant : (tenants[0] ?? ""),
  );
  const copy = useSecretCopy(() => commands.copyAdminJwt(tenant));
  return (
    <div className="stack tight">
      <div className="row top">
        <div className="grow">
          <Select
            label="Admin JWT for"
            hint="Opens the tenant’s admin routes for 24 hours."
            value={tenant}
            onChange={setTenant}
            options={tenants.map((id) => ({ value: id, label: id }))}
          />
        </div>
        <div className="beside-field">
          <Button onPress={copy.run}>Copy admin JWT</Button>
        </div>
      </div>
      <CopyStatus copy={copy} />
    </div>
  );
}
