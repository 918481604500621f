import { Channel } from "@tauri-apps/api/core";
import { type ReactNode, useState } from "react";
import {
  type Choices,
  type ChosenFile,
  commands,
  type Imported,
  type RecordTotal,
  type RowProgress,
} from "../../../bindings";
import { Button } from "../../../components/Button";
import { Dialog } from "../../../components/Dialog";
import { FailureNote, Note } from "../../../components/Note";
import { ProgressBar } from "../../../components/ProgressBar";
import { count, formatNumber } from "../../../lib/format";
import { type Action, useAction } from "../../../lib/useAction";
import { changeTarget, local } from "../../../state/queries";
import { NO_CHOICES, ReadingFields, ResourceSelect } from "./ReadingFields";
import { FirstLines, SampleTable } from "./SampleTable";
import { type Preview, usePreview } from "./usePreview";

interface PreviewDialogProps {
  title: string;
  tenant: string;
  file: ChosenFile;
  resources: readonly RecordTotal[];
  resource: string | null;
  /** Chooses another file. */
  choose: Action<[]>;
  onResource: (resource: string | null) => void;
  onImported: (imported: Imported) => void;
  onClose: () => void;
}

export function PreviewDialog({
  title,
  tenant,
  file,
  resources,
  resource,
  choose,
  onResource,
  onImported,
  onClose,
}: PreviewDialogProps): ReactNode {
  const [choices, setChoices] = useState(NO_CHOICES);
  const [progress, setProgress] = useState<RowProgress | null>(null);
  const preview = usePreview(file.id, resource, choices);
  const { reading, refusal } = preview;
  // Another resource may bring another sheet, which the choices were not made for.
  const [sheet, setSheet] = useState<string | null>(null);
  if (reading && reading.sheet !== sheet) {
    setSheet(reading.sheet);
    if (choices.sheet === null && sheet !== null) setChoices(NO_CHOICES);
  }
  const store = useAction(async () => {
    setProgress(null);
    const channel = new Channel(setProgress);
    const importing = commands.importRecords(tenant, file.id, resource, choices, channel);
    onImported(await changeTarget(local(tenant), importing));
  });
  const isBusy = store.isPending || choose.isPending;
  function clearFailures(): void {
    store.reset();
    choose.reset();
  }
  function change(changes: Partial<Choices>): void {
    clearFailures();
    setChoices({ ...choices, ...changes });
  }
  const failure = choose.failure ?? store.failure;

  return (
    // Not a form: Enter in a field must not store a reading that nobody has seen yet.
    <Dialog
      isWide
      title={title}
      badge={<span className="soft truncate">{file.name}</span>}
      onClose={() => isBusy || onClose()}
      footer={
        <>
          <div className="grow">
            {store.isPending && progress ? <Progress {...progress} /> : <Totals {...preview} />}
          </div>
          <Button
            isDisabled={store.isPending}
            isPending={choose.isPending}
            onPress={() => choose.run()}
          >
            Choose a file…
          </Button>
          <Button isDisabled={isBusy} onPress={onClose}>
            Cancel
          </Button>
          <Button
            variant="primary"
            isDisabled={!preview.isCurrent || refusal !== null || choose.isPending}
            isPending={store.isPending}
            onPress={() => store.run()}
          >
            Import
          </Button>
        </>
      }
    >
      <fieldset className="import-preview stack" disabled={store.isPending}>
        <div className="reading-fields">
          <ResourceSelect
            resources={resources}
            value={resource}
            isInvalid={refusal?.field === "resource"}
            onChange={(chosen) => {
              clearFailures();
              onResource(chosen);
            }}
          />
          {reading && <ReadingFields reading={reading} choices={choices} onChange={change} />}
        </div>
        <FailureNote failure={failure} />
        {refusal && !failure && (
          <Note tone="bad" role="alert">
            {refusal.message}
          </Note>
        )}
        {reading && reading.notes.length > 0 && (
          <Note tone="warn">
            <ul className="plain-list" aria-label="Notes on the reading">
              {reading.notes.map((note, index) => (
                <li key={index}>{note}</li>
              ))}
            </ul>
          </Note>
        )}
        {reading && (
          <>
            <SampleTable
              reading={reading}
              types={choices.types}
              onChange={(types) => change({ types })}
            />
            <FirstLines reading={reading} />
          </>
        )}
      </fieldset>
    </Dialog>
  );
}

function Totals({ totals, refusal, isCurrent }: Preview): ReactNode {
  const each = totals.map((total) => `${total.label}: ${count(total.count, "record")}`);
  const outcome = refusal ? "Cannot be imported as it is read" : each.join(", ") || "No records";
  return (
    <p role="status" className="soft truncate" title={outcome}>
      {isCurrent ? outcome : "Reading the file…"}
    </p>
  );
}

function Progress({ done, total }: RowProgress): ReactNode {
  if (total === 0) return <ProgressBar label="Reading the file" />;
  const label = `${formatNumber(done)} of ${count(total, "record")}`;
  return <ProgressBar label={label} value={done} max={total} />;
}
