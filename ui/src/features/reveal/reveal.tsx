import type { ReactNode } from "react";
import { commands, type IssueOutcome, type Target, type Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { guardWindow } from "../../state/closeGuard";
import { changeTarget } from "../../state/queries";
import { LostReplyDialog } from "./LostReplyDialog";
import { type Issued, RevealDialog } from "./RevealDialog";

// Import this module statically wherever a value is issued: nothing may be left to load, and so to
// fail, between the server's reply and the reveal.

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

/** Runs a create or a regenerate. The window asks before it closes meanwhile. */
export async function issue(target: Target, call: Promise<IssueOutcome>): Promise<IssueOutcome> {
  const release = guardWindow("A token is being issued, and its value would be lost.");
  try {
    return await changeTarget(target, call);
  } finally {
    release();
  }
}

/** After a lost reply: says what is known, and offers a new value. Gives it, if one was issued. */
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

/** Takes a create or regenerate of `token` to its end, whether or not its reply arrived. */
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
