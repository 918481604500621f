import { type ReactNode, useState } from "react";
import type { Overlap, TokenId } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { ChangeDialog } from "../changes/ChangeDialog";
import { performOn } from "../changes/carryOut";
import { usePlan } from "../changes/usePlan";
import { OverlapField } from "./OverlapField";
import type { RotationDialogProps } from "./RotateDialog";

const VALUE_STATES = [
  { value: "saved", label: "It is saved", hint: "Someone copied it when it was shown." },
  { value: "lost", label: "It is lost", hint: "The new token gets another value first." },
] as const;

/** Takes up a rotation that stopped after its successor was made. */
export function FinishDialog({
  target,
  token,
  successor,
  onClose,
}: RotationDialogProps & { successor: TokenId }): ReactNode {
  const [overlap, setOverlap] = useState<Overlap>("day");
  const [valueState, setValueState] = useState<"saved" | "lost" | "">("");
  const planning = usePlan(target, {
    kind: "finishRotation",
    id: token.id,
    successor,
    overlap,
    needsValue: valueState === "lost",
    planned: null,
  });
  return (
    <ChangeDialog
      {...{ target, planning, onClose }}
      title={`Finish the rotation of ${token.name}?`}
      variant="primary"
      confirmLabel="Finish the rotation"
      isDisabled={valueState === ""}
      perform={performOn(target, { isValueSaved: valueState === "saved" })}
    >
      <RadioGroup
        label="The new token’s value"
        variant="cards"
        options={VALUE_STATES}
        value={valueState}
        onChange={setValueState}
      />
      <OverlapField value={overlap} onChange={setOverlap} />
    </ChangeDialog>
  );
}
