import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { useTargets } from "../../app/targets";
import type { Target, Token, TokenDraft } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Tag } from "../../components/Tag";
import { showConnectionDialog } from "../connections/actions";
import { futureExpiry } from "../editor/draft";
import { openEditor } from "../editor/openEditor";

interface RemoteDialogProps {
  token: Token;
  narrow: Pick<TokenDraft, "isFullAccess" | "permissions">;
  notes: string[];
  onClose: () => void;
}

/** Asks which connection. The editor does the rest, so nothing is created from here. */
export function RemoteDialog({ token, narrow, notes, onClose }: RemoteDialogProps): ReactNode {
  const connections = useTargets().filter(({ target }) => target.kind === "remote");
  function edit(target: Target): void {
    const { name, description } = token;
    const settings = { name, description: description ?? "", expiresAt: futureExpiry(token) };
    onClose();
    void openEditor({ target, proposal: { ...settings, ...narrow }, notes });
  }
  return (
    <Dialog
      title="Create on a remote server"
      onClose={onClose}
      footer={
        <>
          <Button onPress={onClose}>Cancel</Button>
          <Button
            variant={connections.length === 0 ? "primary" : "plain"}
            onPress={() => showConnectionDialog()}
          >
            Connect to a server
          </Button>
        </>
      }
    >
      <p className="break">
        The editor opens there with the settings of <b>{token.name}</b> and only the permissions it
        needs. That server makes a new value; the local one stays here.
      </p>
      {connections.length === 0 && <p className="card soft">There is no connection yet.</p>}
      <div className="stack tight destinations">
        {connections.map(({ target, key, name, label, tone, isReadOnly }) => (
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
