import type { ReactNode } from "react";
import { type Connection, commands } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { toast } from "../../components/toast";
import { forgetTarget } from "../../state/navigation";
import { TargetBadge } from "../../state/targets";
import { remote } from "./queries";
import { ServerAddress } from "./ServerAddress";

export default function RemoveConnectionDialog({
  connection: { id, settings },
  onClose,
}: {
  connection: Connection;
  onClose: () => void;
}): ReactNode {
  async function remove(): Promise<void> {
    await commands.removeConnection(id);
    await forgetTarget(remote(id));
    toast(`Removed the connection ${settings.name}`);
  }
  return (
    <ConfirmDialog
      title={`Remove ${settings.name}?`}
      badge={<TargetBadge target={remote(id)} />}
      confirmLabel="Remove connection"
      onConfirm={remove}
      onClose={onClose}
    >
      <p className="card">
        <ServerAddress settings={settings} />
      </p>
      <p>
        Its settings and your sign-in are removed from this computer. The tokens on the server keep
        working.
      </p>
      <p>
        <b>Its history and its reviews go too.</b> To keep them, first export the history and save
        the reports.
      </p>
    </ConfirmDialog>
  );
}
