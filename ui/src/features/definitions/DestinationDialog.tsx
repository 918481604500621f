import "./definitions.css";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Target, TokenDraft } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Tag } from "../../components/Tag";
import { openEditor } from "../../state/openEditor";
import { useTargets } from "../../state/targets";
import { showConnectionDialog } from "../connections/actions";

interface DestinationDialogProps {
  title: string;
  isOffered: (target: Target) => boolean;
  like: Partial<TokenDraft>;
  notes?: string[];
  onClose: () => void;
  /** Says which settings will be copied. */
  children: ReactNode;
}

/** Asks which target to copy a token's settings to, then opens the editor there. */
export function DestinationDialog({
  title,
  isOffered,
  like,
  notes,
  onClose,
  children,
}: DestinationDialogProps): ReactNode {
  const choices = useTargets().filter(({ target }) => isOffered(target));
  function edit(target: Target): void {
    onClose();
    void openEditor({ target, like, notes });
  }
  return (
    <Dialog
      title={title}
      onClose={onClose}
      footer={
        <>
          <Button onPress={onClose}>Cancel</Button>
          <Button
            variant={choices.length === 0 ? "primary" : "plain"}
            onPress={() => showConnectionDialog()}
          >
            Connect to a server
          </Button>
        </>
      }
    >
      <p className="break">{children}</p>
      {choices.length === 0 && <p className="card soft">There is nowhere to send it yet.</p>}
      <div className="stack tight destinations">
        {choices.map(({ target, key, name, label, tone, isReadOnly }) => (
          <Button key={key} isDisabled={isReadOnly} onPress={() => edit(target)}>
            <span className="truncate">{name}</span> <Tag tone={tone}>{label}</Tag>{" "}
            {isReadOnly && <Tag>Read-only</Tag>}
            <span className="grow" />
            <ChevronRight />
          </Button>
        ))}
      </div>
    </Dialog>
  );
}
