import { CircleAlert, CircleCheck, X } from "lucide-react";
import type { ReactNode } from "react";
import { adviceFor, asFailure } from "../lib/failure";
import { createStore, useStore } from "../lib/store";
import { Button } from "./Button";

interface Toast {
  message: string;
  /** Only a failure has advice. */
  advice?: string;
}

const SHOWN_FOR_MS = 5_000;
const toasts = createStore<Toast[]>([]);

/** Says briefly that something worked. It takes the place of the last such message. */
export function toast(message: string): void {
  const shown = { message };
  toasts.set([
    ...toasts.get().filter((other) => other.advice !== undefined && other.message !== message),
    shown,
  ]);
  setTimeout(() => dismiss(shown), SHOWN_FOR_MS);
}

/** Reports a failure that has no form to appear in. It stays until it is dismissed. */
export function toastFailure(error: unknown): void {
  const failure = asFailure(error);
  if (failure.kind === "cancelled") return;
  const others = toasts.get().filter((other) => other.message !== failure.message);
  toasts.set([...others, { message: failure.message, advice: adviceFor(failure) }]);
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
          {shown.advice === undefined ? (
            <CircleCheck className="text-ok" />
          ) : (
            <CircleAlert className="text-bad" />
          )}
          <div className="grow break">
            <p className={shown.advice === undefined ? "truncate" : "sentence"}>{shown.message}</p>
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
