import type { ReactNode } from "react";
import type { ChangeReport, Plan, Target, Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { Note } from "../../components/Note";
import { createStore, type Store, useStore } from "../../lib/store";
import { guardWindow } from "../../state/closeGuard";
import { RevealDialog } from "../reveal/RevealDialog";
import { ReportText, showReport } from "./report";
import { ShortenedWarning, ShorteningNote, showRotationEnd } from "./ShorteningNote";
import { createShortening, type Shortening } from "./shortening";

interface Arrival {
  target: Target;
  plan: Plan;
  /** The confirmation of `plan`, which covers a rotation's last step too. */
  typed: string | null;
  /** With the settings that were sent. The report has it as it was read back. */
  token: Token;
  value: string;
  /** It comes after the value, and may be slow. */
  reported: Promise<ChangeReport>;
}

/** Shows a new value once. Resolves when it, and whatever had to be said after it, is closed. */
export async function showNewValue(arrival: Arrival): Promise<void> {
  const { target, plan, typed, reported } = arrival;
  const report = createStore<ChangeReport | null>(null);
  void reported.then(report.set);
  const old = plan.rotation && plan.tokens[0];
  const shortening = old ? createShortening(target, old, reported, typed) : null;

  const release = guardWindow(
    "The new token’s value cannot be shown again, and quitting takes it off the clipboard.",
  );
  await showDialog((close) => <NewValue {...{ arrival, report, shortening }} onClose={close} />);
  release();

  const wasSeen = report.get() !== null;
  const { notes } = await reported;
  if (!wasSeen && notes.length > 0) await showReport(target, await reported);
  if (shortening) await showRotationEnd(shortening);
}

interface NewValueProps {
  arrival: Arrival;
  report: Store<ChangeReport | null>;
  shortening: Shortening | null;
  onClose: () => void;
}

function NewValue({ arrival, report: store, shortening, onClose }: NewValueProps): ReactNode {
  const report = useStore(store);
  return (
    <RevealDialog
      target={arrival.target}
      token={report?.token ?? arrival.token}
      value={arrival.value}
      onCopied={shortening?.start}
      closingWarning={shortening && <ShortenedWarning shortening={shortening} />}
      onClose={onClose}
    >
      {(markSaved) => (
        <>
          {report && report.notes.length > 0 && (
            <Note tone={report.state === "unconfirmed" ? "warn" : "bad"} role="alert">
              <ReportText report={report} />
            </Note>
          )}
          {shortening && (
            <ShorteningNote
              shortening={shortening}
              onSaved={() => {
                markSaved();
                shortening.start();
              }}
            />
          )}
        </>
      )}
    </RevealDialog>
  );
}
