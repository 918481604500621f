import { type ReactNode, useState } from "react";
import type { Overlap } from "../../bindings";
import { ChangeDialog } from "../changes/ChangeDialog";
import { performOn } from "../changes/carryOut";
import { usePlan } from "../changes/usePlan";
import { OverlapField } from "./OverlapField";
import type { RotationDialogProps } from "./RotateDialog";

export function ExtendDialog({ target, token, onClose }: RotationDialogProps): ReactNode {
  const [by, setBy] = useState<Overlap>("day");
  const planning = usePlan(target, { kind: "extendOverlap", id: token.id, by });
  return (
    <ChangeDialog
      {...{ target, planning, onClose }}
      title={`Extend the overlap of ${token.name}?`}
      variant="primary"
      confirmLabel="Extend the overlap"
      perform={performOn(target)}
    >
      <OverlapField label="Extend it by" value={by} onChange={setBy} />
    </ChangeDialog>
  );
}
