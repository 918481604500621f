import { type ReactNode, useState } from "react";
import type { Life, Overlap, Target, Token } from "../../bindings";
import { fieldError } from "../../lib/failure";
import { isCurrent, showToken } from "../../state/navigation";
import { ChangeDialog } from "../changes/ChangeDialog";
import { performOn, type Sent } from "../changes/carryOut";
import { usePlan } from "../changes/usePlan";
import { ExpiryField } from "../editor/ExpiryField";
import { OverlapField } from "./OverlapField";

export interface RotationDialogProps {
  target: Target;
  token: Pick<Token, "id" | "name">;
  onClose: () => void;
}

export function RotateDialog({ target, token, onClose }: RotationDialogProps): ReactNode {
  const [overlap, setOverlap] = useState<Overlap>("day");
  const [life, setLife] = useState<Life>({ kind: "usual" });
  const [isIncomplete, setIncomplete] = useState(false);
  const planning = usePlan(target, { kind: "rotate", id: token.id, overlap, life });
  const { plan, refusal } = planning;
  const usual = plan?.rotation?.successor.expiresAt ?? null;

  function onSent({ token: successor }: Sent): void {
    if (successor && isCurrent(target)) showToken(successor.id);
  }

  return (
    <ChangeDialog
      {...{ target, planning, onClose }}
      title={`Rotate ${token.name}?`}
      variant="primary"
      confirmLabel="Rotate token"
      isDisabled={isIncomplete}
      perform={performOn(target, { onSent })}
    >
      {plan && (
        <>
          <ExpiryField
            // After someone else's change the usual life may be another, and the field must show it.
            key={JSON.stringify(plan.tokens)}
            target={target}
            label="The new token expires"
            value={life.kind === "chosen" ? life.expiresAt : usual}
            onChange={(expiresAt) => setLife({ kind: "chosen", expiresAt })}
            onIncomplete={setIncomplete}
            error={fieldError(refusal, "expiresAt")}
          />
          <OverlapField value={overlap} onChange={setOverlap} />
        </>
      )}
    </ChangeDialog>
  );
}
