import { type ReactNode, useState } from "react";
import type { Change, Failure, Plan, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { FailureNote, Note } from "../../components/Note";
import { TargetBadge } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";
import type { Stale } from "./applyPlan";
import { RotationTerms } from "./RotationTerms";
import { type Planning, usePlan } from "./usePlan";

export interface ChangeDialogProps {
  target: Target;
  planning: Planning;
  /** Shown until the plan has arrived with its own, or throughout with `keepsTitle`. */
  title: string;
  keepsTitle?: boolean;
  confirmLabel: string;
  cancelLabel?: string;
  variant?: "primary" | "destructive";
  isDisabled?: boolean;
  /** The dialog closes when this succeeds. After a stale outcome it asks again instead. */
  perform: (plan: Plan, typed: string) => Promise<Stale | null>;
  onClose: () => void;
  /** Above the plan's summary: which token it is about. */
  subject?: ReactNode;
  /** Below the summary: the admin's choices. An expiry among them shows its own error. */
  children?: ReactNode;
}

/** Shows a plan, and collects the confirmation that the plan asks for. */
export function ChangeDialog({
  target,
  planning,
  title,
  keepsTitle,
  isDisabled,
  perform,
  subject,
  children,
  ...rest
}: ChangeDialogProps): ReactNode {
  const { plan, isReady, reading, refusal, replace } = planning;
  const [theirChanges, setTheirChanges] = useState<Change[]>([]);
  const remedy = (failure: Failure): ReactNode => (
    <FailureRemedy target={target} failure={failure} />
  );

  async function confirm(typed: string): Promise<boolean> {
    const stale = plan && (await perform(plan, typed));
    if (!stale) return true;
    setTheirChanges(stale.changes);
    replace(stale.plan);
    return false;
  }

  return (
    <ConfirmDialog
      {...rest}
      title={plan && !keepsTitle ? plan.title : title}
      badge={<TargetBadge target={target} />}
      isDisabled={isDisabled || !isReady}
      mustType={plan?.needs.kind === "typing" ? plan.needs.text : undefined}
      remedy={remedy}
      onConfirm={confirm}
    >
      {theirChanges.length > 0 && (
        <Note key={JSON.stringify(theirChanges)} tone="warn" role="alert">
          <b>Someone else changed this token meanwhile, so nothing was sent.</b> Check it, and
          confirm again.
          <ChangeList changes={theirChanges} />
        </Note>
      )}
      {subject}
      {plan?.summary && <p>{plan.summary}</p>}
      {children}
      {plan && <RotationTerms plan={plan} />}
      {plan && plan.changes.length > 0 && (
        <section className="card" aria-label="What changes">
          <ChangeList changes={plan.changes} />
        </section>
      )}
      {plan?.warnings.map((warning) => (
        <Note key={warning} tone="warn">
          {warning}
        </Note>
      ))}
      {!plan && !reading.failure && <p className="soft">Reading its settings…</p>}
      <FailureNote failure={refusal} except={["expiresAt"]} />
      <FailureNote
        failure={reading.failure}
        action={
          <>
            {reading.failure && remedy(reading.failure)}
            {reading.failure?.kind !== "conflict" && (
              <Button onPress={() => reading.run()}>Try again</Button>
            )}
          </>
        }
      />
    </ConfirmDialog>
  );
}

type PlannedDialogProps = Omit<ChangeDialogProps, "planning" | "title"> & {
  plan: Plan;
  /** In place of the plan's own. */
  title?: string;
};

/** A `ChangeDialog` for a plan that is already made, and leaves nothing to choose. */
export function PlannedDialog({ plan, title, ...rest }: PlannedDialogProps): ReactNode {
  const planning = usePlan(rest.target, plan.request, plan);
  return <ChangeDialog {...rest} planning={planning} title={title ?? plan.title} keepsTitle />;
}
