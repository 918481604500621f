import { setTimeout as pause } from "node:timers/promises";

/** Long enough for a busy machine. Only a failing test waits it out. */
export const PATIENCE_MS = 30_000;

/** Repeats `attempt` until it stops throwing, and returns its result. Use it around assertions. */
export async function eventually(attempt, timeoutMs = PATIENCE_MS) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(50);
  }
}
