import type {
  Answer,
  ChangeEvent,
  ChangeReport,
  ChangeResult,
  KeptChange,
  Plan,
  Target,
  Token,
} from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { type Change, forgetChange, type Stale, sendChange } from "./applyPlan";
import { PlannedDialog } from "./ChangeDialog";
import { showNewValue } from "./newValue";
import { ReportText, showReport, UNKNOWN_OUTCOME } from "./report";

// Import this module statically wherever a value is issued: a lazy import that failed after the
// server's reply would lose the value.

/** A change that was sent. Its value or its report is now on show. */
export interface Sent {
  outcome: "sent";
  /** The token that got a new value, if it is known to exist. */
  token: Token | null;
  /** A new value arrived, so any earlier one has stopped. */
  hasValue: boolean;
  /** Nothing shows that the change was made, so a form should keep what was typed. */
  isInDoubt: boolean;
  /** Resolves once the admin has closed all that it showed. */
  closed: Promise<void>;
}

/** Applies a confirmed plan and shows what comes of it. A new value is shown as it arrives. */
export function carryOut(target: Target, plan: Plan, answer: Answer): Promise<Stale | Sent> {
  return showChange((onEvent) => sendChange(target, plan, answer, onEvent));
}

/** `lastStep` is the end of a rotation, if that was sent before the page was reloaded. */
export function showChange(
  start: (onEvent: (event: ChangeEvent) => void) => Change,
  lastStep?: KeptChange,
): Promise<Stale | Sent> {
  return new Promise((resolve, reject) => {
    const change = start((event) => {
      if (event.kind === "value") reveal(event.token, event.value);
    });
    let giveReport: (report: ChangeReport) => void;
    const reported = new Promise<ChangeReport>((give) => {
      giveReport = give;
    });
    let isRevealed = false;
    function reveal(token: Token, value: string): void {
      if (isRevealed) return;
      isRevealed = true;
      const closed = showNewValue({ change, lastStep, token, value, reported });
      resolve({ outcome: "sent", token, hasValue: true, isInDoubt: false, closed });
    }
    function finish({ outcome, value }: ChangeResult): void {
      if (outcome.outcome === "stale") {
        resolve(outcome);
        return;
      }
      const { report } = outcome;
      const { token, state } = report;
      giveReport(report);
      if (token && value !== null) reveal(token, value);
      else
        resolve({
          outcome: "sent",
          token,
          hasValue: false,
          isInDoubt: state === "unconfirmed" && !token,
          closed: followUp(change.target, report),
        });
    }
    // A value stays with Rust until its reveal is closed.
    void change.result.then(finish, reject).then(() => isRevealed || forgetChange(change));
  });
}

/** The `perform` of a `ChangeDialog` whose plan is simply carried out. */
export function performOn(
  target: Target,
  { isValueSaved = false, onSent }: { isValueSaved?: boolean; onSent?: (sent: Sent) => void } = {},
): (plan: Plan, typed: string) => Promise<Stale | null> {
  return async (plan, typed) => {
    const result = await carryOut(target, plan, { typed, isValueSaved });
    if (result.outcome === "stale") return result;
    onSent?.(result);
    return null;
  };
}

/** Shows a report. If a value never arrived, it also offers the regeneration that Rust planned. */
async function followUp(target: Target, report: ChangeReport): Promise<void> {
  const { token, next } = report;
  if (!token || !next) return showReport(target, report);
  let again: Promise<void> | undefined;
  const onSent = (sent: Sent): void => {
    again = sent.closed;
  };
  await showDialog((close) => (
    <PlannedDialog
      target={target}
      plan={next}
      title={UNKNOWN_OUTCOME}
      confirmLabel="Regenerate token"
      cancelLabel="Not now"
      perform={performOn(target, { onSent })}
      onClose={close}
      subject={
        <>
          <ReportText report={report} />
          <p className="card break">
            <b>{token.name}</b> <code>{token.tokenPreview}</code>
          </p>
        </>
      }
    />
  ));
  if (!again && next.rotation)
    toast("The rotation stopped. The old token was not changed.", "warn");
  await again;
}
