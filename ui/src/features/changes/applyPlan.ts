import { Channel } from "@tauri-apps/api/core";
import {
  type Answer,
  type ChangeEvent,
  type ChangeOutcome,
  type ChangeResult,
  commands,
  type Plan,
  type Target,
} from "../../bindings";
import { guardWindow } from "../../state/closeGuard";
import { changeTarget } from "../../state/queries";

/** Someone else changed the token since the plan was made, so nothing was sent. */
export type Stale = Extract<ChangeOutcome, { outcome: "stale" }>;

/** The one call that changes a token. Closing the window meanwhile needs a confirmation. */
export async function applyPlan(
  target: Target,
  plan: Plan,
  answer: Answer,
  onEvent: (event: ChangeEvent) => void = () => {},
): Promise<ChangeResult> {
  const release = guardWindow(
    "A change is on its way to the server. Its result, and any new value, would be lost.",
  );
  try {
    const events = new Channel(onEvent);
    return await changeTarget(target, commands.applyChange(target, plan, answer, events));
  } finally {
    release();
  }
}
