import { Channel } from "@tauri-apps/api/core";
import { type ReactNode, useState } from "react";
import { commands, type Imported, type RecordTotal, type RowProgress } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Select } from "../../components/Fields";
import { FailureNote, Note } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { fieldError } from "../../lib/failure";
import { count, formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { changeTarget, local } from "../../state/queries";

interface ImportDialogProps {
  tenant: string;
  resources: readonly RecordTotal[];
  /** Called with the first resource that gained records. */
  onAdded: (resource: string) => void;
  onClose: () => void;
}

export function ImportDialog({
  tenant,
  resources,
  onAdded,
  onClose,
}: ImportDialogProps): ReactNode {
  const [resource, setResource] = useState("");
  const [progress, setProgress] = useState<RowProgress | null>(null);
  const [imported, setImported] = useState<Imported | null>(null);
  const start = useAction(async () => {
    setProgress(null);
    const importing = commands.importRecords(tenant, resource || null, new Channel(setProgress));
    const outcome = await changeTarget(local(tenant), importing);
    setImported(outcome);
    if (outcome?.added[0]) onAdded(outcome.added[0].resource);
  });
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
  return (
    <Dialog
      title={title}
      onClose={() => start.isPending || onClose()}
      onSubmit={start.run}
      footer={
        <>
          <Button isDisabled={start.isPending} onPress={onClose}>
            Cancel
          </Button>
          <Button type="submit" variant="primary" isPending={start.isPending}>
            Choose a file…
          </Button>
        </>
      }
    >
      <p>
        CSV, a JSON array, JSON Lines, a saved TGM reply or a json-server <code>db.json</code>. Ids
        in the file are kept, and either every record is added or none is.
      </p>
      <Select
        label="Resource"
        hint="A db.json names its own. Any other file can be named after one: units.csv."
        options={[
          { value: "", label: "As the file says" },
          ...resources.map(({ resource, label }) => ({ value: resource, label })),
        ]}
        value={resource}
        onChange={setResource}
        disabled={start.isPending}
        error={fieldError(start.failure, "resource")}
      />
      {start.isPending && progress && <Progress {...progress} />}
      <FailureNote failure={start.failure} except={["resource"]} />
    </Dialog>
  );
}

function Progress({ done, total }: RowProgress): ReactNode {
  if (total === 0) return <ProgressBar label="Reading the file" />;
  const label = `${formatNumber(done)} of ${count(total, "record")}`;
  return <ProgressBar label={label} value={done} max={total} />;
}

function Outcome({ imported }: { imported: Imported }): ReactNode {
  return (
    <>
      <Note tone="ok" role="status">
        {imported.added.length === 0 && "The file holds no records."}
        {imported.added.map((total) => (
          <p key={total.resource}>
            {total.label}: {count(total.count, "record")} added
          </p>
        ))}
      </Note>
      {imported.notes.map((note) => (
        <Note key={note}>{note}</Note>
      ))}
    </>
  );
}
