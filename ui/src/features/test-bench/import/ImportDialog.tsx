import { type ReactNode, useEffect, useState } from "react";
import { type ChosenFile, commands, type Imported, type RecordTotal } from "../../../bindings";
import { Button } from "../../../components/Button";
import { Dialog } from "../../../components/Dialog";
import { FailureNote, Note } from "../../../components/Note";
import { SubmitFooter } from "../../../components/SubmitFooter";
import { count } from "../../../lib/format";
import { useAction } from "../../../lib/useAction";
import { PreviewDialog } from "./PreviewDialog";
import { ResourceSelect } from "./ReadingFields";
import "./import.css";

interface ImportDialogProps {
  tenant: string;
  resources: readonly RecordTotal[];
  /** Called with the first resource that gained records. */
  onAdded: (resource: string) => void;
  onClose: () => void;
}

/** Choose a file, check how it is read, and see what was added. */
export function ImportDialog({
  tenant,
  resources,
  onAdded,
  onClose,
}: ImportDialogProps): ReactNode {
  const [resource, setResource] = useState<string | null>(null);
  const [file, setFile] = useState<ChosenFile | null>(null);
  const [imported, setImported] = useState<Imported | null>(null);
  const choose = useAction(async () => {
    const chosen = await commands.chooseRecordFile();
    if (chosen) setFile(chosen);
  });
  useEffect(() => () => void commands.closeRecordFile(), []);
  const title = `Import records into ${tenant}`;

  if (imported) {
    const done = (
      <Button variant="primary" autoFocus onPress={onClose}>
        Done
      </Button>
    );
    return (
      <Dialog title={title} onClose={onClose} footer={done}>
        <Outcome imported={imported} />
      </Dialog>
    );
  }
  if (file) {
    return (
      <PreviewDialog
        key={file.id}
        {...{ title, tenant, file, resources, resource, choose, onClose }}
        onResource={setResource}
        onImported={(outcome) => {
          setImported(outcome);
          if (outcome.added[0]) onAdded(outcome.added[0].resource);
        }}
      />
    );
  }
  const close = (): void => void (choose.isPending || onClose());
  return (
    <Dialog
      title={title}
      onClose={close}
      onSubmit={choose.run}
      footer={<SubmitFooter label="Choose a file…" isPending={choose.isPending} onCancel={close} />}
    >
      <p>
        CSV, an Excel workbook, a JSON array, JSON Lines, a saved reply or a json-server{" "}
        <code>db.json</code>. You see how it is read before anything is stored. Ids in the file are
        kept, and either every record is added or none is.
      </p>
      <ResourceSelect
        hint="A db.json names its own. Any other file can be named after one: units.csv."
        resources={resources}
        value={resource}
        onChange={setResource}
      />
      <FailureNote failure={choose.failure} />
    </Dialog>
  );
}

function Outcome({ imported }: { imported: Imported }): ReactNode {
  return (
    <Note tone="ok" role="status">
      {imported.added.length === 0 && "The file holds no records."}
      {imported.added.map((total) => (
        <p key={total.resource}>
          {total.label}: {count(total.count, "record")} added
        </p>
      ))}
    </Note>
  );
}
