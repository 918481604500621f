import { type ReactNode, useEffect, useState } from "react";
import { commands, type Failure } from "../bindings";
import { useAction } from "../lib/useAction";
import { Button } from "./Button";
import { Dialog } from "./Dialog";
import { FailureNote } from "./Note";
import { TypeToConfirm } from "./TypeToConfirm";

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
  /** The dialog closes when this succeeds, unless it gives `false`, and shows any failure. */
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
  const [matched, setMatched] = useState<{ mustType?: string; typed: string }>();
  useEffect(() => {
    let isLatest = true;
    const settle = (found: boolean): void =>
      void (isLatest && setMatched(found ? { mustType, typed } : undefined));
    matches(mustType, typed).then(settle, () => settle(false));
    return () => {
      isLatest = false;
    };
  }, [mustType, typed]);
  const confirm = useAction(async () => {
    // Asked again, since Enter can come before the answer about the last key.
    if (isDisabled || !(await matches(mustType, typed))) return;
    if ((await onConfirm(typed)) === false) setTyped("");
    else onClose();
  });
  const isAllowed =
    !isDisabled &&
    (mustType === undefined || (matched?.mustType === mustType && matched.typed === typed));
  return (
    <Dialog
      role="alertdialog"
      title={title}
      badge={badge}
      onClose={() => confirm.isPending || onClose()}
      onSubmit={() => confirm.run()}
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
        <TypeToConfirm
          wanted={mustType}
          value={typed}
          onChange={setTyped}
          onEnter={() => confirm.run()}
        />
      )}
      <FailureNote
        failure={confirm.failure}
        action={confirm.failure && remedy?.(confirm.failure)}
      />
    </Dialog>
  );
}

async function matches(mustType: string | undefined, typed: string): Promise<boolean> {
  return mustType === undefined || commands.isTyped(mustType, typed);
}
