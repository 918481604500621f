import { CircleAlert, CircleCheck, TriangleAlert, X } from "lucide-react";
import type { ReactNode } from "react";
import { adviceFor, asFailure } from "../lib/failure";
import { createStore, useStore } from "../lib/store";
import { Button } from "./Button";

const ICONS = {
  ok: <CircleCheck className="text-ok" role="img" aria-label="Success" />,
  warn: <TriangleAlert className="text-warn" role="img" aria-label="Warning" />,
  bad: <CircleAlert className="text-bad" role="img" aria-label="Error" />,
};

const TEXT_CLASSES = { ok: "truncate", warn: undefined, bad: "sentence" };

interface Toast {
  tone: keyof typeof ICONS;
  message: string;
  /** Only a failure has advice. */
  advice?: string;
  /** The action that failed, if trying it again clears the failure. */
  attempt?: string;
}

const SHOWN_FOR_MS = 5_000;
const toasts = createStore<Toast[]>([]);

/**
 * Shows a message briefly, in place of the last one. Use the tone `warn` when what the admin asked
 * for was not done, or only in part.
 */
export function toast(message: string, tone: "ok" | "warn" = "ok"): void {
  const shown = { tone, message };
  toasts.set([
    ...toasts.get().filter((other) => other.tone === "bad" && other.message !== message),
    shown,
  ]);
  setTimeout(() => dismiss(shown), SHOWN_FOR_MS);
}

/** Reports a failure that has no form to appear in. It stays until it is dismissed. */
export function toastFailure(error: unknown): void {
  showFailure(error);
}

/** Clears the failure of the last attempt of this name, and gives a `toastFailure` for this one. */
export function startAttempt(attempt: string): (error: unknown) => void {
  toasts.set(toasts.get().filter((other) => other.attempt !== attempt));
  return (error) => showFailure(error, attempt);
}

function showFailure(error: unknown, attempt?: string): void {
  const failure = asFailure(error);
  if (failure.kind === "cancelled") return;
  const others = toasts.get().filter((other) => other.message !== failure.message);
  toasts.set([
    ...others,
    { tone: "bad", message: failure.message, advice: adviceFor(failure), attempt },
  ]);
}

function dismiss(shown: Toast): void {
  toasts.set(toasts.get().filter((other) => other !== shown));
}

export function ToastHost(): ReactNode {
  return (
    // The data attribute keeps toasts readable and clickable while a dialog is open.
    <div className="toasts" role="status" data-react-aria-top-layer>
      {useStore(toasts).map((shown) => (
        <div key={shown.message} className="toast row">
          {ICONS[shown.tone]}
          <div className="grow break">
            <p className={TEXT_CLASSES[shown.tone]}>{shown.message}</p>
            {shown.advice && <small>{shown.advice}</small>}
          </div>
          <Button
            variant="quiet"
            isSmall
            icon={<X />}
            aria-label="Dismiss"
            onPress={() => dismiss(shown)}
          />
        </div>
      ))}
    </div>
  );
}
