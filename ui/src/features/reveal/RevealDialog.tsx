import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { commands, type Target, type Token } from "../../bindings";
import { Boundary } from "../../components/Boundary";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { Dialog } from "../../components/Dialog";
import { TextField } from "../../components/Fields";
import { Note } from "../../components/Note";
import { lazy } from "../../lib/lazy";
import { CopyStatus, useSecretCopy } from "../../state/secretCopy";
import { TargetBadge } from "../../state/targets";
import { mask } from "./mask";

const Snippets = lazy(() => import("../snippets/Snippets"));

interface RevealDialogProps {
  target: Target;
  token: Token;
  value: string;
  /** The value was seen on the clipboard. It may be called more than once. */
  onCopied?: () => void;
  /** Added to the question that is asked if the value is not on the clipboard. */
  closingWarning?: ReactNode;
  onClose: () => void;
  /** What to show under the value. After `markSaved`, closing asks nothing. */
  children: (markSaved: () => void) => ReactNode;
}

export function RevealDialog({
  target,
  token,
  value,
  onCopied,
  closingWarning,
  onClose,
  children,
}: RevealDialogProps): ReactNode {
  const [isShown, setShown] = useState(false);
  const [isSaved, setSaved] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const copy = useSecretCopy(async () => {
    const copied = await commands.copySecret(value);
    onCopied?.();
    return copied;
  });

  /** `null` if the clipboard is too busy to tell. */
  const isOnClipboard = (): Promise<boolean | null> =>
    commands.clipboardHolds(value).catch(() => null);
  const lookAgain = useEffectEvent(async () => {
    if (copy.stage.is !== "uncopied" && (await isOnClipboard()) === false) copy.replaced();
  });
  // The admin may have copied something else while in another program.
  useEffect(() => {
    const listener = (): void => void lookAgain();
    window.addEventListener("focus", listener);
    return () => window.removeEventListener("focus", listener);
  }, []);

  /** Looks at the clipboard itself, since another program may have copied over the value. */
  async function close(): Promise<void> {
    if (isSaved) return onClose();
    const isThere = await isOnClipboard();
    if (isThere) {
      onCopied?.();
      return onClose();
    }
    if (isThere === false) copy.replaced();
    setAsking(true);
  }

  return (
    <Dialog
      isWide
      title={`${token.name} is ready`}
      badge={<TargetBadge target={target} />}
      onClose={close}
      footer={<Button onPress={close}>Done</Button>}
    >
      <Note tone="warn">
        <b>Copy it now.</b> It cannot be shown again; if it is lost, regenerate it.
      </Note>
      <div className="stack tight">
        <div className="row">
          <div className="grow">
            <TextField
              label="Token value"
              hideLabel
              isMono
              readOnly
              value={isShown ? value : mask(value, token.tokenPreview)}
              onFocus={(event) => event.target.select()}
              onCopy={(event) => {
                // Copying the masked text would put dots on the clipboard, and the admin would lose
                // the token.
                if (isShown) return;
                event.preventDefault();
                copy.run();
              }}
            />
          </div>
          <Button onPress={() => setShown(!isShown)}>{isShown ? "Hide" : "Show"}</Button>
          <Button variant="primary" autoFocus onPress={copy.run}>
            Copy token
          </Button>
        </div>
        <CopyStatus copy={copy} />
      </div>
      <Boundary>{children(() => setSaved(true))}</Boundary>
      <Boundary>
        <Snippets target={target} token={token} value={value} onCopied={copy.replaced} />
      </Boundary>
      {isAsking && (
        <ConfirmDialog
          title="Close without copying?"
          confirmLabel="Close anyway"
          cancelLabel="Go back"
          onConfirm={onClose}
          onClose={() => setAsking(false)}
        >
          <p>
            The value cannot be shown again. Unless you have saved it, you will have to regenerate
            the token.
          </p>
          {closingWarning}
        </ConfirmDialog>
      )}
    </Dialog>
  );
}
