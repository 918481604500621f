import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";
import type { Connection } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { lazy } from "../../lib/lazy";
import { showConnectionDialog, showRemoveConnection, signOut } from "./actions";
import { useConnection, useSession } from "./queries";
import { showSignIn } from "./signIn";

const CheckDialog = lazy(() => import("./CheckDialog"));

function showCheck(connection: Connection): void {
  void showDialog((close) => <CheckDialog connection={connection} onClose={close} />);
}

export default function ConnectionMenu({ id }: { id: string }): ReactNode {
  const connection = useConnection(id);
  const state = useSession(id).data?.state;
  if (!connection) return null;
  return (
    <Menu trigger={<Button variant="quiet" icon={<Ellipsis />} aria-label="Connection actions" />}>
      <MenuItem onAction={() => showConnectionDialog(connection)}>Edit connection…</MenuItem>
      <MenuItem onAction={() => showCheck(connection)}>Check this server…</MenuItem>
      <MenuItem onAction={() => showSignIn(id)}>
        {state === "signedOut" ? "Sign in…" : "Sign in again…"}
      </MenuItem>
      {/* Offer Sign out even when signed out: a locked keyring may still hold a JWT. */}
      <MenuItem onAction={() => signOut(id)}>Sign out</MenuItem>
      <MenuSeparator />
      <MenuItem isDanger onAction={() => showRemoveConnection(connection)}>
        Remove connection…
      </MenuItem>
    </Menu>
  );
}
