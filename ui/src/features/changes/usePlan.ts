import { useEffect, useEffectEvent, useState } from "react";
import { type ChangeRequest, commands, type Failure, type Plan, type Target } from "../../bindings";
import { asFailure } from "../../lib/failure";
import { type Action, useAction } from "../../lib/useAction";

export interface Planning {
  /** The latest plan. It may be for earlier choices, unless `isReady`. */
  plan: Plan | null;
  isReady: boolean;
  reading: Action<[]>;
  /** Why the present choices cannot be carried out. */
  refusal: Failure | null;
  /** Starts again from a plan that was made after someone else's change. */
  replace: (plan: Plan) => void;
}

interface Adjusted {
  read: Plan;
  choices: string;
  refusal: Failure | null;
}

/**
 * Plans `request`, or starts from `first`. The server is read once, so that the plan cannot change
 * unseen; later choices only adjust it.
 */
export function usePlan(target: Target, request: ChangeRequest, first?: Plan): Planning {
  const [read, setRead] = useState(first ?? null);
  const [plan, setPlan] = useState(read);
  const [adjusted, setAdjusted] = useState<Adjusted | null>(null);
  const reading = useAction(async () => setRead(await commands.planChange(target, request)));
  const start = useEffectEvent(() => void (first || reading.run()));
  useEffect(() => start(), []);

  const choices = JSON.stringify(request);
  useEffect(() => {
    if (!read) return;
    let isLatest = true;
    const settle = (fresh: Plan | null, refusal: Failure | null): void => {
      if (!isLatest) return;
      setPlan((earlier) => fresh ?? earlier);
      setAdjusted({ read, choices, refusal });
    };
    commands.adjustPlan(read, JSON.parse(choices)).then(
      (fresh) => settle(fresh, null),
      (error: unknown) => settle(null, asFailure(error)),
    );
    return () => {
      isLatest = false;
    };
  }, [read, choices]);

  const isSettled = adjusted?.read === read && adjusted?.choices === choices;
  const refusal = adjusted?.refusal ?? null;
  return { plan, isReady: isSettled && !refusal, reading, refusal, replace: setRead };
}
