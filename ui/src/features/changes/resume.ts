import type { KeptChange } from "../../bindings";
import { toast, toastFailure } from "../../components/toast";
import { targetKey } from "../../state/queries";
import { followChange } from "./applyPlan";
import { showChange } from "./carryOut";

/** After a reload or a crash, shows what the last page had not finished with. */
export function resumeChanges(kept: KeptChange[]): void {
  const waiting = [...kept];
  for (let change = waiting.shift(); change; change = waiting.shift()) {
    const first = change;
    const index = waiting.findIndex((later) => areOfOneRotation(first, later));
    const [lastStep] = index < 0 ? [] : waiting.splice(index, 1);
    showChange((onEvent) => followChange(first, onEvent), lastStep).then(({ outcome }) => {
      if (outcome === "stale") toast("Someone else made a change, so yours was not sent.", "warn");
    }, toastFailure);
  }
}

function areOfOneRotation(first: KeptChange, later: KeptChange): boolean {
  const { request } = later.plan;
  return (
    first.plan.rotation !== null &&
    targetKey(first.target) === targetKey(later.target) &&
    request.kind === "finishRotation" &&
    !request.needsValue &&
    request.id === first.plan.tokens[0]?.id
  );
}
