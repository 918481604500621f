import { type ReactNode, useState } from "react";
import { Dialog } from "../../components/Dialog";
import { TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { createTenant, TENANT_ID_HINT } from "./createTenant";

export default function NewTenantDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [id, setId] = useState("");
  const create = useAction(async () => {
    await createTenant(id);
    onClose();
  });
  return (
    <Dialog
      title="New tenant"
      onClose={onClose}
      onSubmit={create.run}
      footer={
        <SubmitFooter label="Create tenant" isPending={create.isPending} onCancel={onClose} />
      }
    >
      <p className="soft">
        A tenant has its own tokens, records and activity, in one file on this computer.
      </p>
      <TextField
        label="Tenant id"
        hint={TENANT_ID_HINT}
        autoFocus
        value={id}
        onChange={setId}
        error={fieldError(create.failure, "id")}
      />
      <FailureNote failure={create.failure} except={["id"]} />
    </Dialog>
  );
}
