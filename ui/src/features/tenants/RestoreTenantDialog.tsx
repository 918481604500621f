import type { ReactNode } from "react";
import { type ClientId, commands, type Target } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { Note } from "../../components/Note";
import { toast } from "../../components/toast";
import { changeTarget } from "../../state/queries";
import { TargetBadge } from "../../state/targets";

export default function RestoreTenantDialog({
  tenant,
  onClose,
}: {
  tenant: ClientId;
  onClose: () => void;
}): ReactNode {
  const target: Target = { kind: "local", tenant };
  async function restore(): Promise<void> {
    const path = await changeTarget(target, commands.restoreTenant(tenant));
    if (path) toast(`Restored ${tenant} from ${path}`);
  }
  return (
    <ConfirmDialog
      title="Restore a backup?"
      badge={<TargetBadge target={target} />}
      confirmLabel="Choose a backup…"
      onConfirm={restore}
      onClose={onClose}
    >
      <p>
        The backup replaces all tokens, records, routes, recordings and activity of <b>{tenant}</b>.
      </p>
      <Note tone="warn">
        Tokens made since the backup stop working, and tokens revoked since then work again.
      </Note>
    </ConfirmDialog>
  );
}
