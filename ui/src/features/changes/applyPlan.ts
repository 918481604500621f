import { Channel } from "@tauri-apps/api/core";
import {
  type Answer,
  type ChangeEvent,
  type ChangeOutcome,
  type ChangeResult,
  commands,
  type KeptChange,
  type Plan,
  type Target,
} from "../../bindings";
import { toastFailure } from "../../components/toast";
import { guardWindow } from "../../state/closeGuard";
import { changeTarget } from "../../state/queries";

/** Someone else changed the token since the plan was made, so nothing was sent. */
export type Stale = Extract<ChangeOutcome, { outcome: "stale" }>;

/** A change that Rust keeps, with any new value, until `forgetChange`. So it outlasts a reload. */
export interface Change extends KeptChange {
  result: Promise<ChangeResult>;
}

type OnEvent = (event: ChangeEvent) => void;

/** The one call that changes a token. */
export function sendChange(target: Target, plan: Plan, answer: Answer, onEvent?: OnEvent): Change {
  const events = new Channel(onEvent);
  const result = guarded(target, commands.applyChange(target, plan, answer, events));
  return { id: events.id, target, plan, typed: answer.typed, result };
}

/** Picks up a change that was sent before the page was reloaded. */
export function followChange(kept: KeptChange, onEvent?: OnEvent): Change {
  const result = guarded(kept.target, commands.followChange(kept.id, new Channel(onEvent)));
  return { ...kept, result };
}

export function forgetChange({ id }: KeptChange): void {
  commands.forgetChange(id).catch(toastFailure);
}

/** For a change that brings no new value. */
export function applyPlan(
  target: Target,
  plan: Plan,
  answer: Answer,
  onEvent?: OnEvent,
): Promise<ChangeResult> {
  const change = sendChange(target, plan, answer, onEvent);
  return change.result.finally(() => forgetChange(change));
}

/** Closing the window needs a confirmation until the result is here. */
function guarded(target: Target, result: Promise<ChangeResult>): Promise<ChangeResult> {
  const release = guardWindow(
    "A change is on its way to the server. Its result, and any new value, would be lost.",
  );
  return changeTarget(target, result).finally(release);
}
