import { useEffect } from "react";
import { commands, events } from "../bindings";
import { ask } from "../components/ask";
import { toastFailure } from "../components/toast";

const guards = new Set<{ loss: string }>();
let isAsking = false;

/**
 * Makes closing the window ask first, showing the sentence `loss`. Returns a function that undoes
 * it.
 */
export function guardWindow(loss: string): () => void {
  const guard = { loss };
  guards.add(guard);
  syncCloseGuard();
  return () => {
    guards.delete(guard);
    syncCloseGuard();
  };
}

export function useCloseGuard(loss: string | null): void {
  useEffect(() => (loss === null ? undefined : guardWindow(loss)), [loss]);
}

/** Until this page has said whether it is guarded, Rust asks for itself. */
export function listenForClose(): void {
  events.closeRequested.listen(confirmQuit).then(syncCloseGuard, toastFailure);
}

let lastShellCall: Promise<unknown> = Promise.resolve();

/** Tells Rust whether closing must ask. The calls are queued so that they arrive in order. */
function syncCloseGuard(): void {
  lastShellCall = lastShellCall
    .then(() => commands.setCloseGuard(guards.size > 0))
    .catch(toastFailure);
}

async function confirmQuit(): Promise<void> {
  if (isAsking) return;
  isAsking = true;
  const losses = [...new Set([...guards].map((guard) => guard.loss))];
  const mayQuit =
    losses.length === 0 ||
    (await ask({
      title: "Quit TGM Tokens?",
      confirmLabel: "Quit anyway",
      cancelLabel: "Stay",
      children: losses.map((loss) => <p key={loss}>{loss}</p>),
    }));
  isAsking = false;
  if (mayQuit) await commands.quit();
}
