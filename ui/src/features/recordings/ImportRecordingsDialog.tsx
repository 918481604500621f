import { type ReactNode, useState } from "react";
import { commands, type RecordingsImported } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { FailureNote, Note } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { count } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { changeTarget, local } from "../../state/queries";
import { TargetBadge } from "../../state/targets";

interface ImportRecordingsDialogProps {
  tenant: string;
  onClose: () => void;
}

export function ImportRecordingsDialog(props: ImportRecordingsDialogProps): ReactNode {
  const { tenant, onClose } = props;
  const [imported, setImported] = useState<RecordingsImported | null>(null);
  const choose = useAction(async () =>
    setImported(await changeTarget(local(tenant), commands.importRecordings(tenant))),
  );
  const close = (): unknown => choose.isPending || onClose();
  return (
    <Dialog
      title="Import recordings"
      badge={<TargetBadge target={local(tenant)} />}
      onClose={close}
      onSubmit={imported ? onClose : choose.run}
      footer={
        imported ? (
          <Button type="submit" variant="primary" autoFocus>
            Done
          </Button>
        ) : (
          <SubmitFooter label="Choose a file…" isPending={choose.isPending} onCancel={close} />
        )
      }
    >
      {imported ? (
        <div className="stack" role="status">
          <Note tone={imported.kept > 0 ? "ok" : "warn"}>
            <b>Imported {count(imported.kept, "recording")}.</b>
          </Note>
          {imported.notes.map((note) => (
            <p key={note} className="sentence">
              {note}
            </p>
          ))}
        </div>
      ) : (
        <>
          <p>Choose a HAR file: an export from this app, or a capture from a browser.</p>
          <Note tone="warn">
            Any real plant data in it will be kept on this computer, unencrypted, and in this
            tenant’s backups.
          </Note>
          <FailureNote failure={choose.failure} />
        </>
      )}
    </Dialog>
  );
}
