import { useEffect } from "react";
import { commands, events } from "../bindings";
import { ask } from "../components/ask";
import { toastFailure } from "../components/toast";

const holds = new Set<{ loss: string }>();
let isAsking = false;

/** Until the returned function is called, closing the window first warns of `loss`, a sentence. */
export function guardWindow(loss: string): () => void {
  const hold = { loss };
  holds.add(hold);
  tellShell();
  return () => {
    holds.delete(hold);
    tellShell();
  };
}

export function useCloseGuard(loss: string | null): void {
  useEffect(() => (loss === null ? undefined : guardWindow(loss)), [loss]);
}

export function listenForClose(): void {
  events.closeRequested.listen(confirmQuit).catch(toastFailure);
}

let told: Promise<unknown> = Promise.resolve();

/** One call at a time, so that a release cannot overtake the hold that follows it. */
function tellShell(): void {
  told = told.then(() => commands.setCloseGuard(holds.size > 0)).catch(toastFailure);
}

async function confirmQuit(): Promise<void> {
  if (isAsking) return;
  isAsking = true;
  const losses = [...new Set([...holds].map((hold) => hold.loss))];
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
