import { type Connection, commands, type SavedNetwork } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { toastFailure } from "../../components/toast";
import { lazy } from "../../lib/lazy";
import { editorClosed } from "../../state/editorSession";
import { forgetTarget, goTo } from "../../state/navigation";
import { refreshOverview, refreshTarget } from "../../state/queries";
import { forgetTokens, refreshSession, remote } from "./queries";
import { showSignIn } from "./signIn";

const ConnectionDialog = lazy(() => import("./ConnectionDialog"));
const RemoveConnectionDialog = lazy(() => import("./RemoveConnectionDialog"));

export async function signOut(id: string): Promise<void> {
  await commands.signOut(id).catch(toastFailure);
  void forgetTokens(id);
  await Promise.all([refreshSession(id), refreshOverview()]);
}

/** Adds a connection, or edits this one. */
export function showConnectionDialog(connection?: Connection): void {
  if (!connection) showForm();
  else
    commands
      .connectionNetwork(connection.id)
      .then((saved) => showForm(connection, saved), toastFailure);
}

function showForm(connection?: Connection, savedNetwork?: SavedNetwork): void {
  void showDialog((close) => (
    <ConnectionDialog
      connection={connection}
      savedNetwork={savedNetwork}
      onClose={close}
      onSaved={async (saved) => {
        await refreshOverview();
        close();
        if (saved.id === connection?.id) void refreshTarget(remote(saved.id));
        else void openNewConnection(saved, connection);
      }}
    />
  ));
}

async function openNewConnection(
  saved: Connection,
  replaced: Connection | undefined,
): Promise<void> {
  if (await goTo(remote(saved.id))) void showSignIn(saved.id);
  else await editorClosed();
  if (replaced) await forgetTarget(remote(replaced.id));
}

export function showRemoveConnection(connection: Connection): void {
  void showDialog((close) => <RemoveConnectionDialog connection={connection} onClose={close} />);
}
