import type { ReactNode } from "react";
import type { ChangeReport, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { TargetBadge } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";

export const UNKNOWN_OUTCOME = "The outcome is unknown";

/** What state the token is in, and then what went otherwise than planned. */
export function ReportText({ report }: { report: ChangeReport }): ReactNode {
  return (
    <div className="stack tight break">
      <p>
        <b>{report.headline}</b>
      </p>
      {[...new Set(report.notes)].map((note) => (
        <p key={note} className="sentence">
          {note}
        </p>
      ))}
    </div>
  );
}

/** A toast if all went as planned, and otherwise a dialog that stays until it is read. */
export async function showReport(target: Target, report: ChangeReport): Promise<void> {
  const { headline, notes, state, failure } = report;
  if (notes.length === 0) return toast(headline, state === "done" ? "ok" : "warn");
  await showDialog((close) => (
    <Dialog
      role="alertdialog"
      title={state === "unconfirmed" ? UNKNOWN_OUTCOME : "Check what was saved"}
      badge={<TargetBadge target={target} />}
      onClose={close}
      footer={
        <>
          {failure && <FailureRemedy target={target} failure={failure} />}
          <Button autoFocus onPress={close}>
            Close
          </Button>
        </>
      }
    >
      <ReportText report={report} />
    </Dialog>
  ));
}
