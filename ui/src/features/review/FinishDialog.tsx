import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import {
  type ChangeReport,
  commands,
  type Failure,
  type Plan,
  type ReviewPlan,
  type Target,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { TextField } from "../../components/Fields";
import { FailureNote, Note } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { toast, toastFailure } from "../../components/toast";
import { count, formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { useReading, withProgress } from "../../state/details";
import { refreshTarget } from "../../state/queries";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { applyPlan } from "../changes/applyPlan";
import { ReadingProgress } from "../inventory/DetailsStatus";
import { FailureRemedy } from "../remedy/FailureRemedy";

const NAMED = 5;

interface FinishDialogProps {
  target: Target;
  lastReviewer: string | undefined;
  onClose: () => void;
}

/** Confirms the decisions as one plan, applies it, and then has the report saved. */
export function FinishDialog({ target, lastReviewer, onClose }: FinishDialogProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  const { progress } = useReading(target);
  const [planned, setPlanned] = useState<ReviewPlan | null>(null);
  const [reviewer, setReviewer] = useState(lastReviewer ?? "");
  const [sent, setSent] = useState<{ done: number; total: number } | null>(null);
  /** The last try, if it left something undone. */
  const [trouble, setTrouble] = useState<ChangeReport | null>(null);
  const reading = useAction(async () => {
    setPlanned(null);
    setTrouble(null);
    setPlanned(await withProgress(target, commands.planReview(target)));
  });
  const start = useEffectEvent(async () => {
    void reading.run();
    const account = target.kind === "remote" && (await commands.session(target.id)).account;
    if (account) setReviewer((typed) => typed || account);
  });
  useEffect(() => void start().catch(toastFailure), []);
  const plan = isReadOnly || trouble ? null : planned?.plan;
  const remedy = (failure: Failure): ReactNode => <FailureRemedy {...{ target, failure }} />;

  async function apply(changes: Plan, typed: string): Promise<boolean> {
    try {
      const { outcome } = await applyPlan(
        target,
        changes,
        { typed, isValueSaved: false },
        (event) => {
          if (event.kind === "progress") setSent(event);
        },
      );
      if (outcome.outcome !== "applied") return false;
      const isClean = outcome.report.state === "done" && outcome.report.notes.length === 0;
      if (isClean) setPlanned((earlier) => earlier && { ...earlier, plan: null });
      else setTrouble(outcome.report);
      return isClean;
    } finally {
      setSent(null);
    }
  }

  async function confirm(typed: string): Promise<boolean> {
    await commands.checkReviewer(reviewer);
    if (plan && !(await apply(plan, typed))) return false;
    const id = await withProgress(target, commands.finishReview(target, reviewer));
    void refreshTarget(target);
    void saveReport(target, id);
    return true;
  }

  return (
    <ConfirmDialog
      title="Finish the review?"
      badge={<TargetBadge target={target} />}
      variant={plan ? "destructive" : "primary"}
      confirmLabel={confirmLabel(plan, trouble)}
      cancelLabel={trouble ? "Back to the review" : "Cancel"}
      isDisabled={!planned}
      mustType={plan?.needs.kind === "typing" ? plan.needs.text : undefined}
      remedy={remedy}
      onConfirm={confirm}
      onClose={onClose}
    >
      {reading.isPending && <p className="soft">Reading every token once more…</p>}
      {progress && <ReadingProgress progress={progress} />}
      <FailureNote
        failure={reading.failure}
        action={
          <>
            {reading.failure && remedy(reading.failure)}
            <Button onPress={() => reading.run()}>Try again</Button>
          </>
        }
      />
      {planned && !trouble && <Summary planned={planned} isReadOnly={isReadOnly} />}
      {trouble && <Trouble report={trouble} onRetry={() => reading.run()} />}
      {sent && (
        <div className="row">
          <div className="grow">
            <ProgressBar
              label={`${formatNumber(sent.done)} of ${formatNumber(sent.total)}`}
              value={sent.done}
              max={sent.total}
            />
          </div>
          <Button onPress={() => commands.stopBulkChange().catch(toastFailure)}>Stop</Button>
        </div>
      )}
      <TextField
        label="Reviewer"
        hint="The name that the report gives."
        value={reviewer}
        onChange={setReviewer}
      />
    </ConfirmDialog>
  );
}

function confirmLabel(plan: Plan | null | undefined, trouble: ChangeReport | null): string {
  if (trouble) return "Finish as it is";
  return plan ? `Change ${count(plan.tokens.length, "token")} and finish` : "Finish review";
}

function saveReport(target: Target, id: number): Promise<void> {
  return commands.saveReviewReport(target, id, new Date().toISOString()).then((path) => {
    if (path !== null) toast(`Saved ${path}`);
    else toast("The review is finished. Its report can still be saved from this tab.", "warn");
  }, toastFailure);
}

function named(names: string[]): string {
  const more = names.length > NAMED ? ` and ${formatNumber(names.length - NAMED)} more` : "";
  return names.slice(0, NAMED).join(", ") + more;
}

function Summary({ planned, isReadOnly }: { planned: ReviewPlan; isReadOnly: boolean }): ReactNode {
  const { plan, kept, undecided, outdated } = planned;
  return (
    <>
      <p>
        {count(kept, "token is", "tokens are")} kept.{" "}
        {plan ? !isReadOnly && plan.summary : "Nothing is left to change on the server."}
      </p>
      {plan && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, and must do so by keyboard
        <section className="card scroll review-plan" aria-label="What changes" tabIndex={0}>
          <ChangeList changes={plan.changes} />
        </section>
      )}
      {plan && isReadOnly && (
        <Note tone="warn">
          This connection is read-only, so none of this is sent. The report says that it was
          skipped.
        </Note>
      )}
      {undecided.length > 0 && (
        <Note tone="warn">
          <b>{count(undecided.length, "token has", "tokens have")} no decision:</b>{" "}
          {named(undecided)}. The report says so.
        </Note>
      )}
      {outdated.length > 0 && (
        <Note tone="warn">
          <b>{count(outdated.length, "token")} changed after your decision:</b> {named(outdated)}.
          That decision is skipped, unless you make it again.
        </Note>
      )}
    </>
  );
}

function Trouble({ report, onRetry }: { report: ChangeReport; onRetry: () => void }): ReactNode {
  const troubled = report.steps.filter(({ notes }) => notes.length > 0);
  const tried = new Set(report.steps.map(({ tokenId }) => tokenId));
  const untried = report.next?.tokens.filter(({ id }) => !tried.has(id)) ?? [];
  return (
    <>
      <Note
        tone="warn"
        role="alert"
        action={report.state !== "done" && <Button onPress={onRetry}>Try the rest</Button>}
      >
        <b>{report.headline}</b> If you finish now, the report says what failed or was skipped.
      </Note>
      {troubled.map(({ tokenId, text, notes }) => (
        <p key={tokenId} className="break">
          <b>{text}</b> {notes.join(" ")}
        </p>
      ))}
      {untried.length > 0 && (
        <p className="break">
          <b>Not tried yet:</b> {named(untried.map(({ name }) => name))}
        </p>
      )}
    </>
  );
}
