import type { ReactNode } from "react";
import type { Plan } from "../../bindings";
import { exactTime } from "../../lib/format";

/** What a rotation's plan gives the new token, and when it stops the old one. */
export function RotationTerms({ plan }: { plan: Plan }): ReactNode {
  if (!plan.rotation) return null;
  const { successor, access, oldEnds, isEndKept } = plan.rotation;
  return (
    <dl className="card facts">
      <dt>New token</dt>
      <dd>{successor.name}</dd>
      <dt>Its access</dt>
      <dd>{access}</dd>
      <dt>Old token</dt>
      <dd>
        <code>{plan.tokens[0]?.tokenPreview}</code>
      </dd>
      <dt>It stops</dt>
      <dd>
        {exactTime(oldEnds)}
        {isEndKept && ", as it already would"}
      </dd>
    </dl>
  );
}
