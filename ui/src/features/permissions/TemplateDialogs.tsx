import { type ReactNode, useState } from "react";
import { commands, type Permission } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { toast } from "../../components/toast";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { summarise } from "./grants";
import { refreshTemplates, useTemplates } from "./templates";

export function SaveTemplateDialog({
  permissions,
  onClose,
}: {
  permissions: Permission[];
  onClose: () => void;
}): ReactNode {
  const [name, setName] = useState("");
  const save = useAction(async () => {
    await commands.saveTemplate({ name, permissions });
    await refreshTemplates();
    toast(`Saved the template ${name}`);
    onClose();
  });
  return (
    <Dialog
      title="Save as a template"
      onClose={onClose}
      onSubmit={save.run}
      footer={<SubmitFooter label="Save template" isPending={save.isPending} onCancel={onClose} />}
    >
      <TextField
        label="Template name"
        hint={`${summarise(permissions)}, for use on any tenant or connection.`}
        autoFocus
        value={name}
        onChange={setName}
        error={fieldError(save.failure, "name")}
      />
      <FailureNote failure={save.failure} except={["name"]} />
    </Dialog>
  );
}

export function ManageTemplatesDialog({
  resourceNames,
  onClose,
}: {
  resourceNames: string[];
  onClose: () => void;
}): ReactNode {
  const { saved } = useTemplates(resourceNames);
  const remove = useAction(async (name: string) => {
    await commands.deleteTemplate(name);
    await refreshTemplates();
  });
  return (
    <Dialog
      title="Your templates"
      onClose={onClose}
      footer={
        <Button autoFocus onPress={onClose}>
          Close
        </Button>
      }
    >
      <p className="soft">
        {saved.length > 0
          ? "Deleting a template changes no token."
          : "You have no templates of your own."}
      </p>
      {saved.map(({ name, permissions }) => (
        <div key={name} className="row">
          <div className="grow">
            <p className="truncate">
              <b>{name}</b>
            </p>
            <small>{summarise(permissions)}</small>
          </div>
          <Button variant="danger" aria-label={`Delete ${name}`} onPress={() => remove.run(name)}>
            Delete
          </Button>
        </div>
      ))}
      <FailureNote failure={remove.failure} />
    </Dialog>
  );
}
