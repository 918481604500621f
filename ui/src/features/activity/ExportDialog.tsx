import { Channel } from "@tauri-apps/api/core";
import { type ReactNode, useState } from "react";
import { type ActivityFilter, commands, type ExportFormat, type RowProgress } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { Dialog } from "../../components/Dialog";
import { FailureNote } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { SubmitFooter } from "../../components/SubmitFooter";
import { toast } from "../../components/toast";
import { count, formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";

const FORMATS = [
  { value: "csv", label: "CSV", hint: "For a spreadsheet. No cell is taken for a formula." },
  { value: "jsonLines", label: "JSON Lines", hint: "For a script. Every field, a row a line." },
] as const;

interface ExportDialogProps {
  tenant: string;
  filter: ActivityFilter;
  onClose: () => void;
}

export function ExportDialog({ tenant, filter, onClose }: ExportDialogProps): ReactNode {
  const [format, setFormat] = useState<ExportFormat>("csv");
  const [progress, setProgress] = useState<RowProgress | null>(null);
  const save = useAction(async () => {
    setProgress(null);
    const rows = await commands.exportActivity(tenant, filter, format, new Channel(setProgress));
    if (rows === null) return;
    toast(`Exported ${count(rows, "row")}`);
    onClose();
  });
  const cancel = (): void => (save.isPending ? void commands.cancelExport() : onClose());
  return (
    <Dialog
      title="Export activity"
      onClose={cancel}
      onSubmit={save.run}
      footer={<SubmitFooter label="Save as…" isPending={save.isPending} onCancel={cancel} />}
    >
      <p>Every row of {tenant} that matches the filters, newest first.</p>
      <RadioGroup
        label="Format"
        variant="cards"
        options={FORMATS}
        value={format}
        onChange={setFormat}
        disabled={save.isPending}
      />
      {save.isPending && progress && (
        <ProgressBar
          label={`${formatNumber(progress.done)} of ${count(progress.total, "row")}`}
          value={progress.done}
          max={progress.total}
        />
      )}
      <FailureNote failure={save.failure} />
    </Dialog>
  );
}
