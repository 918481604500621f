import type { ReactNode } from "react";
import { commands, type IssueOutcome, type Target, type Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { guardWindow } from "../../state/closeGuard";
import { changeTarget } from "../../state/queries";
import { LostReplyDialog } from "./LostReplyDialog";
import { type Issued, RevealDialog } from "./RevealDialog";

// Import this module statically wherever a value is issued: a lazy import that failed after the
// server's reply would lose the value.

/** Shows a new value once, with `extra` under it, and resolves when the admin has closed it. */
export async function reveal(target: Target, issued: Issued, extra?: ReactNode): Promise<void> {
  const release = guardWindow(
    "The new token’s value cannot be shown again, and quitting takes it off the clipboard.",
  );
  await showDialog((close) => (
    <RevealDialog target={target} issued={issued} extra={extra} onClose={close} />
  ));
  release();
}

/** Runs a create or a regenerate. Closing the window meanwhile needs a confirmation. */
export async function issue(target: Target, call: Promise<IssueOutcome>): Promise<IssueOutcome> {
  const release = guardWindow("A token is being issued, and its value would be lost.");
  try {
    return await changeTarget(target, call);
  } finally {
    release();
  }
}

/** After a lost reply, offers to regenerate the token. Resolves to the new value, if any. */
export async function offerRegeneration(
  target: Target,
  token: Token,
  message: string,
): Promise<Issued | null> {
  const answer: { outcome?: IssueOutcome } = {};
  async function regenerate(): Promise<void> {
    answer.outcome = await issue(target, commands.regenerateToken(target, token.id));
  }
  await showDialog((close) => (
    <LostReplyDialog {...{ target, token, message }} onConfirm={regenerate} onClose={close} />
  ));
  const { outcome } = answer;
  if (outcome?.outcome === "unknown")
    return offerRegeneration(target, outcome.regenerate ?? token, outcome.message);
  return outcome ?? null;
}

/** Reveals the new value of `token`, or offers to regenerate it if the reply was lost. */
export async function revealOutcome(
  target: Target,
  token: Token,
  outcome: IssueOutcome,
): Promise<void> {
  const issued =
    outcome.outcome === "issued"
      ? outcome
      : await offerRegeneration(target, token, outcome.message);
  if (issued) await reveal(target, issued);
}
