import "../permissions/matrix.css";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { commands, type Permission, type ReviewToken, type Target } from "../../bindings";
import { Dialog } from "../../components/Dialog";
import { TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { asFailure, fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { targetKey } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { summarise } from "../permissions/grants";
import { Matrix } from "../permissions/Matrix";

interface NarrowDialogProps {
  target: Target;
  subject: ReviewToken;
  reason: string;
  onNarrow: (keeps: Permission[], reason: string) => Promise<void>;
  onClose: () => void;
}

export function NarrowDialog(props: NarrowDialogProps): ReactNode {
  const { target, subject, onNarrow, onClose } = props;
  const { token, decision } = subject;
  const held = token.isFullAccess ? [] : (token.permissions ?? []);
  const earlier = decision?.outdatedBy.length === 0 ? decision.verdict : undefined;
  const [keeps, setKeeps] = useState(earlier?.kind === "narrow" ? earlier.keeps : held);
  const [reason, setReason] = useState(props.reason);
  const matrix = useQuery({
    queryKey: [targetKey(target), "narrow", token],
    queryFn: async () =>
      commands.buildMatrix(
        token.isFullAccess
          ? await commands.resourceNames(target)
          : held.map(({ resourceName }) => resourceName),
        held,
        held,
      ),
    gcTime: 0,
  });
  const save = useAction(async () => {
    await onNarrow(keeps, reason);
    onClose();
  });
  return (
    <Dialog
      isWide
      title={`Narrow ${token.name}`}
      badge={<TargetBadge target={target} />}
      onClose={onClose}
      onSubmit={save.run}
      footer={
        <>
          <span className="soft grow">It keeps: {summarise(keeps).toLowerCase()}</span>
          <SubmitFooter label="Decide to narrow" isPending={save.isPending} onCancel={onClose} />
        </>
      }
    >
      <p>
        {token.isFullAccess
          ? "It loses full access. Tick what it keeps."
          : "Untick what it no longer needs."}
      </p>
      {matrix.data && (
        <div className="review-matrix">
          <Matrix
            rows={matrix.data.rows}
            viewKey=""
            permissions={keeps}
            saved={token.isFullAccess ? null : held}
            onChange={(ticked) => {
              setKeeps(ticked);
              save.reset();
            }}
          />
        </div>
      )}
      <TextField
        label="Reason"
        placeholder="Goes into the report"
        value={reason}
        onChange={setReason}
        error={fieldError(save.failure, "reason")}
      />
      <FailureNote
        failure={save.failure ?? (matrix.error && asFailure(matrix.error))}
        except={["reason"]}
      />
    </Dialog>
  );
}
