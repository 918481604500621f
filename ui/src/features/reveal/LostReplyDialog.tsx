import type { ReactNode } from "react";
import type { Target, Token } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";

interface LostReplyDialogProps {
  target: Target;
  token: Token;
  message: string;
  onConfirm: () => Promise<void>;
  onClose: () => void;
}

export function LostReplyDialog({
  target,
  token,
  message,
  onConfirm,
  onClose,
}: LostReplyDialogProps): ReactNode {
  const { isProduction } = useTargetInfo(target);
  return (
    <ConfirmDialog
      title="The outcome is unknown"
      badge={<TargetBadge target={target} />}
      confirmLabel="Regenerate token"
      cancelLabel="Not now"
      mustType={isProduction ? token.name : undefined}
      remedy={(failure) => <FailureRemedy target={target} failure={failure} />}
      onConfirm={onConfirm}
      onClose={onClose}
    >
      <p className="sentence">{message}</p>
      <p>
        Regenerating gives <b>{token.name}</b> (<code>{token.tokenPreview}</code>) a new value, and
        stops any other at once.
      </p>
    </ConfirmDialog>
  );
}
