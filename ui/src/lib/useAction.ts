import { useEffect, useRef, useState } from "react";
import type { Failure } from "../bindings";
import { asFailure } from "./failure";
import { createStore } from "./store";

/** Counts sign-ins, so that each action can clear its "sign in required" failure after one. */
export const signIns = createStore(0);

export interface Action<Args extends unknown[]> {
  /** Never rejects, and does nothing while an earlier run is under way. */
  run: (...args: Args) => Promise<void>;
  isPending: boolean;
  failure: Failure | null;
  reset: () => void;
}

/**
 * Tracks a write. Unlike a TanStack mutation it keeps neither the arguments nor the result, so
 * secrets may pass through it.
 */
export function useAction<Args extends unknown[]>(
  perform: (...args: Args) => Promise<unknown>,
): Action<Args> {
  const isRunning = useRef(false);
  const [isPending, setPending] = useState(false);
  const [failure, setFailure] = useState<Failure | null>(null);
  useEffect(
    () =>
      signIns.subscribe(() =>
        setFailure((shown) => (shown?.kind === "signInRequired" ? null : shown)),
      ),
    [],
  );

  async function run(...args: Args): Promise<void> {
    if (isRunning.current) return;
    isRunning.current = true;
    setPending(true);
    setFailure(null);
    try {
      await perform(...args);
    } catch (error) {
      const thrown = asFailure(error);
      if (thrown.kind !== "cancelled") setFailure(thrown);
    } finally {
      isRunning.current = false;
      setPending(false);
    }
  }

  return { run, isPending, failure, reset: () => setFailure(null) };
}
