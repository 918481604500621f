import {
  commands,
  type Failure,
  type IssueOutcome,
  type Overlap,
  type Target,
  type Token,
  type TokenDraft,
} from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { asFailure } from "../../lib/failure";
import { exactTime } from "../../lib/format";
import { createStore } from "../../lib/store";
import { guardWindow } from "../../state/closeGuard";
import { isCurrent, showToken } from "../../state/navigation";
import { changeTarget } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { issue, offerRegeneration, reveal } from "../reveal/reveal";
import { type Shortening, ShorteningNote } from "./ShorteningNote";

interface Rotation {
  target: Target;
  old: Token;
  planned: TokenDraft;
  overlap: Overlap;
}

/** Creates the successor, and resolves once it exists. The reveal and the second step follow. */
export async function startRotation(rotation: Rotation): Promise<void> {
  const { target, planned } = rotation;
  const outcome = await issue(target, commands.createToken(target, planned));
  if (outcome.outcome === "issued") void finish(rotation, outcome.token, outcome);
  else if (outcome.regenerate) void finish(rotation, outcome.regenerate, outcome);
  else throw { kind: "outcomeUnknown", field: null, message: outcome.message } satisfies Failure;
}

async function finish(rotation: Rotation, successor: Token, outcome: IssueOutcome): Promise<void> {
  const { target, old, planned, overlap } = rotation;
  const issued =
    outcome.outcome === "issued"
      ? outcome
      : await offerRegeneration(target, successor, outcome.message);
  if (!issued) return toast(`The rotation stopped. ${old.name} was not changed.`, "warn");

  const shortening = createStore<Shortening>({ is: "pending" });
  let attempt: Promise<void> | undefined;
  async function shorten(): Promise<void> {
    const release = guardWindow(`The rotation has not yet shortened the life of ${old.name}.`);
    shortening.set({ is: "pending" });
    try {
      const call = commands.finishRotation(target, old.id, successor.id, planned, overlap);
      shortening.set({ is: "done", endsAt: await changeTarget(target, call) });
    } catch (error) {
      shortening.set({ is: "failed", failure: asFailure(error) });
    }
    release();
  }
  const start = (): void => {
    attempt = shorten();
  };
  const note = <ShorteningNote target={target} old={old} state={shortening} onRetry={start} />;

  if (isCurrent(target)) showToken(successor.id);
  const revealed = reveal(target, issued, note);
  start();
  await revealed;
  await attempt;

  const result = shortening.get();
  if (result.is === "done") return toast(`${old.name} stops on ${exactTime(result.endsAt)}`);
  await showDialog((close) => (
    <Dialog
      role="alertdialog"
      title="Finish the rotation"
      badge={<TargetBadge target={target} />}
      onClose={close}
      footer={<Button onPress={close}>Close</Button>}
    >
      {note}
    </Dialog>
  ));
}
