import { commands, type RecordingRow } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { count } from "../../lib/format";
import { changeTarget, local } from "../../state/queries";
import { recordingTitle } from "./recordingTitle";

export function showDeleteRecording(tenant: string, row: RecordingRow): Promise<void> {
  return showDialog((close) => (
    <ConfirmDialog
      title="Delete this recording?"
      confirmLabel="Delete recording"
      onConfirm={() => changeTarget(local(tenant), commands.deleteRecordings(tenant, row.id))}
      onClose={close}
    >
      <p>
        <b>{tenant}</b> forgets the reply to <code>{recordingTitle(row)}</code> for good.
      </p>
    </ConfirmDialog>
  ));
}

export function showDeleteAllRecordings(tenant: string, total: number): Promise<void> {
  return showDialog((close) => (
    <ConfirmDialog
      title={`Delete all recordings of ${tenant}?`}
      confirmLabel="Delete all"
      onConfirm={() => changeTarget(local(tenant), commands.deleteRecordings(tenant, null))}
      onClose={close}
    >
      <p>
        This deletes {count(total, "recording")} for good, whatever the search shows. Backups,
        exported files and what a restore replaced keep their copies.
      </p>
    </ConfirmDialog>
  ));
}
