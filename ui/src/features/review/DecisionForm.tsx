import { type ReactNode, useEffect, useRef, useState } from "react";
import {
  commands,
  type DecisionView,
  type Permission,
  type ReviewToken,
  type Target,
  type Verdict,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeLine } from "../../components/ChangeList";
import { showDialog } from "../../components/dialogs";
import { TextArea } from "../../components/Fields";
import { FailureNote, Note } from "../../components/Note";
import { fieldError } from "../../lib/failure";
import { createStore, useStore } from "../../lib/store";
import { useAction } from "../../lib/useAction";
import { refreshSeen } from "../../state/details";
import { NarrowDialog } from "./NarrowDialog";
import { VerdictTag } from "./VerdictTag";

/** Reasons that were typed and not yet stored with a decision. They outlast a look elsewhere. */
const drafts = createStore<Record<string, string | undefined>>({});

interface DecisionFormProps {
  target: Target;
  subject: ReviewToken;
  draftKey: string;
  /** `subject` is still the token before, so nothing may be decided. */
  isLoading: boolean;
  onStay: () => void;
  onDecided: () => void;
}

export function DecisionForm(props: DecisionFormProps): ReactNode {
  const { target, subject, draftKey, isLoading, onStay, onDecided } = props;
  const { token, decision } = subject;
  const stored = decision?.outdatedBy.length === 0 ? decision.reason : undefined;
  const reason = useStore(drafts)[draftKey] ?? stored ?? "";
  const setReason = (text?: string): void => drafts.set({ ...drafts.get(), [draftKey]: text });
  const [triedKey, setTriedKey] = useState(draftKey);

  const reasonField = useRef<HTMLTextAreaElement>(null);
  /** The second click of a double click would decide on the next token, unseen. */
  const isRepeat = useRef(false);

  async function decide(verdict: Verdict, why: string): Promise<void> {
    onStay();
    await commands.decide(target, token, verdict, why);
    setReason(undefined);
    onDecided();
    await refreshSeen(target);
  }
  const store = useAction(async (verdict: Verdict | null) => {
    if (isLoading || (verdict && isRepeat.current)) return;
    setTriedKey(draftKey);
    if (verdict) return decide(verdict, reason);
    onStay();
    await commands.undoDecision(target, token.id);
    await refreshSeen(target);
  });
  const failure = triedKey === draftKey ? store.failure : null;
  useEffect(() => {
    if (failure?.field === "reason") reasonField.current?.focus();
  }, [failure]);

  function narrow(): void {
    if (isLoading) return;
    store.reset();
    const onNarrow = (keeps: Permission[], why: string): Promise<void> =>
      decide({ kind: "narrow", keeps }, why);
    void showDialog((close) => (
      <NarrowDialog {...{ target, subject, reason, onNarrow }} onClose={close} />
    ));
  }

  return (
    <div className="stack tight pad review-decision">
      {decision && <Decided decision={decision} onUndo={() => store.run(null)} />}
      {!subject.isDeleted && token.status !== "REVOKED" && !decision?.isCarriedOut && (
        <>
          <TextArea
            ref={reasonField}
            label="Reason"
            rows={2}
            placeholder="Goes into the report"
            value={reason}
            onChange={(text) => {
              setReason(text);
              store.reset();
            }}
            error={fieldError(failure, "reason")}
            hint={
              stored !== undefined &&
              reason.trim() !== stored &&
              "Decide again to store this reason."
            }
          />
          <div
            className="row wrap"
            onMouseDownCapture={(event) => {
              isRepeat.current = event.detail > 1;
            }}
            onKeyDownCapture={() => {
              isRepeat.current = false;
            }}
          >
            <Button onPress={() => store.run({ kind: "keep" })}>Keep</Button>
            <Button onPress={narrow}>Narrow…</Button>
            <Button variant="danger" onPress={() => store.run({ kind: "revoke" })}>
              Revoke
            </Button>
            <small>Nothing changes on the server until you finish.</small>
          </div>
        </>
      )}
      <FailureNote failure={failure} except={["reason"]} />
    </div>
  );
}

function Decided({ decision, onUndo }: { decision: DecisionView; onUndo: () => void }): ReactNode {
  const { verdict, takes, outdatedBy, trouble, isCarriedOut } = decision;
  return (
    <>
      <div className="row">
        <span className="soft">{isCarriedOut ? "Carried out" : "Decided"}</span>
        <VerdictTag verdict={verdict} />
        <span className="grow truncate">
          <ChangeLine changes={takes} />
        </span>
        {!isCarriedOut && (
          <Button variant="link" onPress={onUndo}>
            Undo
          </Button>
        )}
      </div>
      {outdatedBy.length > 0 && (
        <Note tone="warn">
          <b>It has changed since, so decide again.</b> <ChangeLine changes={outdatedBy} />
        </Note>
      )}
      {trouble && <Note tone="warn">{trouble}</Note>}
    </>
  );
}
