import { type ReactNode, useState } from "react";
import type { Failure } from "../bindings";
import { useAction } from "../lib/useAction";
import { Button } from "./Button";
import { Dialog } from "./Dialog";
import { TextField } from "./Fields";
import { FailureNote } from "./Note";

interface ConfirmDialogProps {
  title: string;
  badge?: ReactNode;
  confirmLabel: string;
  cancelLabel?: string;
  variant?: "primary" | "destructive";
  /** Disables the confirm button, for example while the dialog's own fields are invalid. */
  isDisabled?: boolean;
  /** Text that must be typed before the button works. */
  mustType?: string;
  /** The dialog closes when this succeeds, and shows the failure when it does not. */
  onConfirm: (typed: string) => unknown;
  onClose: () => void;
  /** A button to put beside a failure. */
  remedy?: (failure: Failure) => ReactNode;
  /** Says what confirming will do. */
  children: ReactNode;
}

export function ConfirmDialog({
  title,
  badge,
  confirmLabel,
  cancelLabel = "Cancel",
  variant = "destructive",
  isDisabled,
  mustType,
  onConfirm,
  onClose,
  remedy,
  children,
}: ConfirmDialogProps): ReactNode {
  const [typed, setTyped] = useState("");
  const confirm = useAction(async () => {
    await onConfirm(typed);
    onClose();
  });
  const isAllowed = !isDisabled && (mustType === undefined || asShown(typed) === asShown(mustType));
  return (
    <Dialog
      role="alertdialog"
      title={title}
      badge={badge}
      onClose={() => confirm.isPending || onClose()}
      onSubmit={() => isAllowed && confirm.run()}
      footer={
        <>
          <Button
            autoFocus={mustType === undefined}
            isDisabled={confirm.isPending}
            onPress={onClose}
          >
            {cancelLabel}
          </Button>
          <Button
            type="submit"
            variant={variant}
            isDisabled={!isAllowed}
            isPending={confirm.isPending}
          >
            {confirmLabel}
          </Button>
        </>
      }
    >
      {children}
      {mustType !== undefined && (
        <TextField
          label={`Type ${mustType} to confirm`}
          value={typed}
          onChange={setTyped}
          autoFocus
        />
      )}
      <FailureNote
        failure={confirm.failure}
        action={confirm.failure && remedy?.(confirm.failure)}
      />
    </Dialog>
  );
}

/** Collapses white space as HTML does, so that typing the name as it is shown matches. */
function asShown(text: string): string {
  return text.normalize().replace(/\s+/g, " ").trim();
}
