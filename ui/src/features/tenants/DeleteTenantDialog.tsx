import type { ReactNode } from "react";
import { type ClientId, commands } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { Tag } from "../../components/Tag";
import { toast } from "../../components/toast";
import { forgetTarget } from "../../state/navigation";

export default function DeleteTenantDialog({
  tenant,
  onClose,
}: {
  tenant: ClientId;
  onClose: () => void;
}): ReactNode {
  async function remove(typed: string): Promise<void> {
    await commands.deleteTenant(tenant, typed);
    await forgetTarget({ kind: "local", tenant });
    toast(`Deleted the tenant ${tenant}`);
  }
  return (
    <ConfirmDialog
      title={`Delete ${tenant}?`}
      badge={<Tag>Local</Tag>}
      confirmLabel="Delete tenant"
      mustType={tenant}
      onConfirm={remove}
      onClose={onClose}
    >
      <p>
        Its tokens stop working at once, and its records, routes, recordings and activity are
        erased. Only a backup can bring them back. Its access reviews go too, and are in no backup.
      </p>
    </ConfirmDialog>
  );
}
