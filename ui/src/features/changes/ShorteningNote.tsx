import type { ReactNode } from "react";
import type { Failure, Plan } from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { Note } from "../../components/Note";
import { toast } from "../../components/toast";
import { useStore } from "../../lib/store";
import { TargetBadge } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { PlannedDialog } from "./ChangeDialog";
import { ReportText } from "./report";
import type { Shortening } from "./shortening";

interface ShorteningNoteProps {
  shortening: Shortening;
  /** The admin says that the new value is saved. */
  onSaved?: () => void;
}

/** Says how far a rotation has got with the old token, and offers the next step. */
export function ShorteningNote({ shortening, onSaved }: ShorteningNoteProps): ReactNode {
  const { target, old, retry } = shortening;
  const stage = useStore(shortening.stage);
  const oldToken = (
    <>
      <b>{old.name}</b> (<code>{old.tokenPreview}</code>)
    </>
  );
  const trouble = (said: ReactNode, failure: Failure | null, plan: Plan | null): ReactNode => (
    <Note
      tone="bad"
      role="alert"
      action={
        <>
          {failure && <FailureRemedy target={target} failure={failure} />}
          {plan && <Button onPress={() => retry(plan)}>Try again</Button>}
        </>
      }
    >
      {said}
      {plan && <p>Left to do: try again, or revoke {oldToken} once the new token is deployed.</p>}
    </Note>
  );

  switch (stage.is) {
    case "waiting":
      return (
        <Note role="status" action={<Button onPress={onSaved}>I have saved it</Button>}>
          {oldToken} stays as it is until you have copied or saved the new value.
        </Note>
      );
    case "pending":
      return <Note role="status">Setting when {oldToken} stops…</Note>;
    case "blocked":
      return <Note role="status">{oldToken} has not been shortened, and works as before.</Note>;
    case "failed":
      return trouble(
        <>
          <p>
            <b>The new token exists, but the old one has not been shortened.</b>
          </p>
          <p className="sentence">{stage.failure.message}</p>
        </>,
        stage.failure,
        stage.plan,
      );
    case "stale":
      return (
        <Note
          tone="warn"
          role="alert"
          action={
            <Button onPress={() => confirmAgain(shortening, stage.stale.plan)}>Review…</Button>
          }
        >
          Someone else made a change meanwhile, so {oldToken} has not been shortened.
          <ChangeList changes={stage.stale.changes} />
        </Note>
      );
    case "reported": {
      const { report } = stage;
      if (report.notes.length > 0)
        return trouble(<ReportText report={report} />, report.failure, report.next);
      return (
        <Note tone="ok" role="status">
          {report.headline}. Redeploy before then.
        </Note>
      );
    }
  }
}

/** For the question before an unsaved value is closed: what now depends on that value. */
export function ShortenedWarning({ shortening }: { shortening: Shortening }): ReactNode {
  const stage = useStore(shortening.stage);
  if (stage.is !== "reported" || stage.report.state !== "done") return null;
  return <Note tone="warn">The old token has been shortened already: {stage.report.headline}</Note>;
}

function confirmAgain({ target, retry }: Shortening, fresh: Plan): Promise<void> {
  return showDialog((close) => (
    <PlannedDialog
      target={target}
      plan={fresh}
      variant="primary"
      confirmLabel="Finish the rotation"
      perform={async (plan, typed) => {
        retry(plan, typed);
        return null;
      }}
      onClose={close}
    />
  ));
}

/** Once the reveal has closed: says how the rotation ended, and keeps any trouble on show. */
export async function showRotationEnd(shortening: Shortening): Promise<void> {
  const wasSeen = shortening.stage.get().is !== "pending";
  await shortening.settled();
  const stage = shortening.stage.get();
  if (stage.is === "reported" && stage.report.notes.length > 0 && !stage.report.next && wasSeen)
    return toast(stage.report.headline, "warn");
  if (stage.is === "reported" && stage.report.notes.length === 0)
    return toast(stage.report.headline);
  if (stage.is === "waiting" || stage.is === "blocked")
    return toast(`The rotation is not finished. ${shortening.old.name} was not changed.`, "warn");
  await showDialog((close) => (
    <Dialog
      role="alertdialog"
      title="Finish the rotation"
      badge={<TargetBadge target={shortening.target} />}
      onClose={close}
      footer={<Button onPress={close}>Close</Button>}
    >
      <ShorteningNote shortening={shortening} />
    </Dialog>
  ));
}
