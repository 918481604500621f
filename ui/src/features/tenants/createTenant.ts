import { commands } from "../../bindings";
import { goTo } from "../../state/navigation";
import { refreshOverview } from "../../state/queries";

export const TENANT_ID_HINT = "Its client id: letters a to z, digits and hyphens.";

export async function createTenant(id: string): Promise<void> {
  const tenant = await commands.createTenant(id);
  await refreshOverview();
  void goTo({ kind: "local", tenant });
}
