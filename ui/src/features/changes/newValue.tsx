import type { ReactNode } from "react";
import type { ChangeReport, KeptChange, Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { Note } from "../../components/Note";
import { createStore, type Store, useStore } from "../../lib/store";
import { guardWindow } from "../../state/closeGuard";
import { RevealDialog } from "../reveal/RevealDialog";
import { forgetChange } from "./applyPlan";
import { ReportText, showReport } from "./report";
import { ShortenedWarning, ShorteningNote, showRotationEnd } from "./ShorteningNote";
import { createShortening, type Shortening } from "./shortening";

interface Arrival {
  change: KeptChange;
  /** The end of a rotation, if that was sent before the page was reloaded. */
  lastStep?: KeptChange;
  /** With the settings that were sent. The report has it as it was read back. */
  token: Token;
  value: string;
  /** It comes after the value, and may be slow. */
  reported: Promise<ChangeReport>;
}

/** Shows a new value once. Resolves when it, and whatever had to be said after it, is closed. */
export async function showNewValue(arrival: Arrival): Promise<void> {
  const { change, lastStep, reported } = arrival;
  const { target, plan, typed } = change;
  const report = createStore<ChangeReport | null>(null);
  void reported.then(report.set);
  const old = plan.rotation && plan.tokens[0];
  const shortening = old ? createShortening(target, old, reported, typed, lastStep) : null;

  const release = guardWindow(
    "The new token’s value cannot be shown again, and quitting takes it off the clipboard.",
  );
  await showDialog((close) => <NewValue {...{ arrival, report, shortening }} onClose={close} />);
  forgetChange(change);
  release();

  const wasSeen = report.get() !== null;
  const { notes } = await reported;
  if (!wasSeen && notes.length > 0) await showReport(target, await reported);
  if (shortening) await showRotationEnd(shortening).finally(shortening.forget);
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
      target={arrival.change.target}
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
