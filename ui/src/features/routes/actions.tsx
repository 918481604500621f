import { commands, type RouteName } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { toastSavedPath } from "../../components/saved";
import { startAttempt, toast } from "../../components/toast";
import { count } from "../../lib/format";
import { changeTarget, local } from "../../state/queries";
import type { RouteStart } from "./draft";
import { loadRouteResources } from "./queries";
import { RouteDialog } from "./RouteDialog";
import { routeTitle } from "./routeTitle";

let isOpen = false;

/** Opens the form on the tenant's route of this name, or on a new one if it has none. */
export async function showRouteDialog(tenant: string, name?: RouteStart): Promise<void> {
  // A second click can come while the first is loading.
  if (isOpen) return;
  isOpen = true;
  const report = startAttempt("open a route");
  try {
    const [resources, routes] = await Promise.all([
      loadRouteResources(tenant),
      commands.routes(tenant),
    ]);
    const saved = name && routes.find(({ form }) => routeTitle(form) === routeTitle(name))?.form;
    await showDialog((close) => (
      <RouteDialog {...{ tenant, resources, name, saved }} onClose={close} />
    ));
  } catch (error) {
    report(error);
  } finally {
    isOpen = false;
  }
}

export function showRemoveRoute(tenant: string, { method, path }: RouteName): Promise<void> {
  const name = { method, path };
  return showDialog((close) => (
    <ConfirmDialog
      title="Remove this route?"
      confirmLabel="Remove route"
      onConfirm={() => changeTarget(local(tenant), commands.removeRoute(tenant, name))}
      onClose={close}
    >
      <p>
        <b>{tenant}</b> forgets <code>{routeTitle(name)}</code>, with its permission and its reply.
        Records and recordings stay.
      </p>
    </ConfirmDialog>
  ));
}

export function importRoutes(tenant: string): Promise<void> {
  return changeTarget(local(tenant), commands.importRoutes(tenant)).then((imported) => {
    if (imported !== null) toast(`Imported ${count(imported, "route")}`);
  }, startAttempt("import routes"));
}

export function exportRoutes(tenant: string): Promise<void> {
  return toastSavedPath(commands.exportRoutes(tenant));
}
