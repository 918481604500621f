import { type ClientId, commands } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { toast, toastFailure } from "../../components/toast";
import { lazy } from "../../lib/lazy";

const NewTenantDialog = lazy(() => import("./NewTenantDialog"));
const DeleteTenantDialog = lazy(() => import("./DeleteTenantDialog"));
const RestoreTenantDialog = lazy(() => import("./RestoreTenantDialog"));

export function backUpTenant(tenant: ClientId): void {
  commands.backUpTenant(tenant).then((path) => path && toast(`Backed up to ${path}`), toastFailure);
}

export function showNewTenant(): void {
  void showDialog((close) => <NewTenantDialog onClose={close} />);
}

export function showDeleteTenant(tenant: ClientId): void {
  void showDialog((close) => <DeleteTenantDialog tenant={tenant} onClose={close} />);
}

export function showRestoreTenant(tenant: ClientId): void {
  void showDialog((close) => <RestoreTenantDialog tenant={tenant} onClose={close} />);
}
