import type { ChangeReport, Failure, KeptChange, Plan, Target, Token } from "../../bindings";
import { asFailure } from "../../lib/failure";
import { createStore, type Store } from "../../lib/store";
import { type Change, followChange, forgetChange, type Stale, sendChange } from "./applyPlan";

type Stage =
  | { is: "waiting" | "pending" | "blocked" }
  | { is: "reported"; report: ChangeReport }
  | { is: "stale"; stale: Stale }
  | { is: "failed"; failure: Failure; plan: Plan };

/** A rotation's last step, which Rust planned: giving the old token its end. */
export interface Shortening {
  target: Target;
  old: Token;
  stage: Store<Stage>;
  /** Call it once the new value is copied or saved. Later calls do nothing. */
  start: () => void;
  /** Applies the step again, with the first confirmation unless another is given. */
  retry: (plan: Plan, typed?: string) => void;
  /** Resolves once no attempt is under way. */
  settled: () => Promise<void>;
  /** Until this, Rust keeps the last attempt, so that a reloaded page knows how far it got. */
  forget: () => void;
}

export function createShortening(
  target: Target,
  old: Token,
  reported: Promise<ChangeReport>,
  firstTyped: string | null,
  sentBeforeReload?: KeptChange,
): Shortening {
  const stage = createStore<Stage>({ is: "waiting" });
  let last: Change | undefined;
  let attempt = sentBeforeReload ? track(followChange(sentBeforeReload)) : Promise.resolve();
  // With no next plan, the report says why the old token is left alone.
  void reported.then(({ next }) => next || stage.set({ is: "blocked" }));

  function apply(plan: Plan, typed: string | null): Promise<void> {
    return track(sendChange(target, plan, { typed, isValueSaved: true }));
  }

  function forget(): void {
    if (last) forgetChange(last);
  }

  async function track(change: Change): Promise<void> {
    forget();
    last = change;
    stage.set({ is: "pending" });
    try {
      const { outcome } = await change.result;
      if (outcome.outcome === "stale") stage.set({ is: "stale", stale: outcome });
      else stage.set({ is: "reported", report: outcome.report });
    } catch (error) {
      stage.set({ is: "failed", failure: asFailure(error), plan: change.plan });
    }
  }

  function start(): void {
    if (stage.get().is !== "waiting") return;
    stage.set({ is: "pending" });
    attempt = reported.then(({ next }) => (next ? apply(next, firstTyped) : undefined));
  }

  function retry(plan: Plan, typed?: string): void {
    attempt = apply(plan, typed ?? firstTyped);
  }

  return { target, old, stage, start, retry, settled: () => attempt, forget };
}
