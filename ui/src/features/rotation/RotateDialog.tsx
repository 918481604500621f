import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { commands, type Overlap, type RotationPlan, type Target, type Token } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { FailureNote } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { exactTime } from "../../lib/format";
import { targetKey } from "../../state/queries";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { startRotation } from "./rotation";

const OVERLAPS: { value: Overlap; label: string }[] = [
  { value: "hour", label: "1 hour" },
  { value: "day", label: "1 day" },
  { value: "week", label: "7 days" },
];

interface RotateDialogProps {
  target: Target;
  token: Token;
  onClose: () => void;
}

export function RotateDialog({ target, token, onClose }: RotateDialogProps): ReactNode {
  const { isProduction } = useTargetInfo(target);
  const [overlap, setOverlap] = useState<Overlap>("day");
  const { data: plan, error } = useQuery({
    queryKey: [targetKey(target), "rotation", token.id],
    queryFn: () => commands.planRotation(target, token.id),
    // Fetch the plan only once, so that it cannot change between being read and being confirmed.
    enabled: (query) => query.state.data === undefined,
    gcTime: 0,
  });
  const failure = error && asFailure(error);
  return (
    <ConfirmDialog
      title={`Rotate ${token.name}?`}
      badge={<TargetBadge target={target} />}
      variant="primary"
      confirmLabel="Rotate token"
      isDisabled={!plan}
      mustType={isProduction ? token.name : undefined}
      remedy={(cause) => <FailureRemedy target={target} failure={cause} />}
      onConfirm={() =>
        plan && startRotation({ target, old: token, planned: plan.successor, overlap })
      }
      onClose={onClose}
    >
      <p>
        A new token gets the same access, and both work while you redeploy. To stop the old value at
        once, regenerate it instead.
      </p>
      <RadioGroup
        label="Both work for"
        variant="segments"
        options={OVERLAPS}
        value={overlap}
        onChange={setOverlap}
      />
      {plan && <Plan plan={plan} token={token} overlap={overlap} />}
      {!plan && !failure && <p className="soft">Reading its settings…</p>}
      <FailureNote
        failure={failure}
        action={failure && <FailureRemedy target={target} failure={failure} />}
      />
    </ConfirmDialog>
  );
}

interface PlanProps {
  plan: RotationPlan;
  token: Token;
  overlap: Overlap;
}

function Plan({ plan, token, overlap }: PlanProps): ReactNode {
  const { name, expiresAt } = plan.successor;
  const oldEnd = plan[`${overlap}Ends`];
  return (
    <dl className="card facts">
      <dt>New token</dt>
      <dd>{name}</dd>
      <dt>It expires</dt>
      <dd>{expiresAt ? exactTime(expiresAt) : "Never"}</dd>
      <dt>Old token</dt>
      <dd>
        <code>{token.tokenPreview}</code>
      </dd>
      <dt>It stops</dt>
      <dd>
        {exactTime(oldEnd)}
        {oldEnd === token.expiresAt && ", as it already would"}
      </dd>
    </dl>
  );
}
