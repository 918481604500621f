import { type ReactNode, useState } from "react";
import { commands, type IssueOutcome, type Target } from "../../bindings";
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

export type Issued = Extract<IssueOutcome, { outcome: "issued" }>;

interface RevealDialogProps {
  target: Target;
  issued: Issued;
  extra?: ReactNode;
  onClose: () => void;
}

export function RevealDialog({ target, issued, extra, onClose }: RevealDialogProps): ReactNode {
  const { token, value, discrepancies } = issued;
  const [isShown, setShown] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const copy = useSecretCopy(() => commands.copySecret(value));
  const isOnClipboard = copy.stage.is === "timed" || copy.stage.is === "kept";
  const close = (): void => (isOnClipboard ? onClose() : setAsking(true));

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
      {discrepancies.length > 0 && (
        <Note tone="bad" role="alert">
          <b>The server did not keep everything as it was sent.</b>
          {discrepancies.map((sentence) => (
            <p key={sentence}>{sentence}</p>
          ))}
        </Note>
      )}
      <Boundary>{extra}</Boundary>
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
        </ConfirmDialog>
      )}
    </Dialog>
  );
}
