import { Unplug } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Connection, commands, type Failure } from "../../bindings";
import { Button } from "../../components/Button";
import { Checkbox } from "../../components/Choices";
import { Dialog } from "../../components/Dialog";
import { Select, TextField } from "../../components/Fields";
import { FailureNote, Note } from "../../components/Note";
import { Empty } from "../../components/States";
import { SubmitFooter } from "../../components/SubmitFooter";
import { TypeToConfirm } from "../../components/TypeToConfirm";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { useOverview } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { showConnectionDialog } from "../connections/actions";
import { remote } from "../connections/queries";
import { ServerAddress } from "../connections/ServerAddress";
import { changeForwarding } from "./queries";

const TITLE = "Record from a server";
const FIELDS = ["connection", "token", "allowsWrites"];
const UNCHOSEN: Failure = { kind: "invalid", message: "Choose a connection", field: "connection" };

interface ForwardingDialogProps {
  tenant: string;
  onClose: () => void;
}

export function ForwardingDialog({ tenant, onClose }: ForwardingDialogProps): ReactNode {
  const { connections } = useOverview();
  // Among several, none is chosen for the admin: the token must not go to the wrong server.
  const only = connections.length === 1 ? connections[0] : undefined;
  const [connectionId, setConnectionId] = useState(only?.id ?? "");
  const [token, setToken] = useState("");
  const [allowsWrites, setAllowsWrites] = useState(false);
  const [confirmation, setConfirmation] = useState("");
  const connection = connections.find(({ id }) => id === connectionId);
  const asksForName = allowsWrites && connection?.settings.environment === "Production";

  const start = useAction(async () => {
    if (!connection) throw UNCHOSEN;
    const wish = { connectionId, allowsWrites, confirmation };
    await changeForwarding(commands.startForwarding(tenant, wish, token));
    onClose();
  });
  // Closing would not stop it from starting, and would hide its failure.
  const close = (): unknown => start.isPending || onClose();
  function choose(id: string): void {
    // A token that was pasted for one server must not go to another.
    if (connection) setToken("");
    setConnectionId(id);
    setAllowsWrites(false);
    setConfirmation("");
    start.reset();
  }

  if (connections.length === 0) return <NoConnections onClose={onClose} />;
  return (
    <Dialog
      title={TITLE}
      badge={connection && <TargetBadge target={remote(connection.id)} />}
      onClose={close}
      onSubmit={start.run}
      footer={<SubmitFooter label="Start recording" isPending={start.isPending} onCancel={close} />}
    >
      <p>
        <b>{tenant}</b> forwards its data calls and keeps the replies, until you stop it or quit.
        Your integration keeps its local address and token.
      </p>
      <Note tone="warn">
        <b>Real plant data will be on this computer, unencrypted,</b> and in this tenant’s backups.
      </Note>
      <Select
        label="Connection"
        options={[
          ...(connection ? [] : [{ value: "", label: "Choose…" }]),
          ...connections.map(({ id, settings }) => ({
            value: id,
            label: `${settings.name} (${settings.environment})`,
          })),
        ]}
        hint={connection && <ServerAddress settings={connection.settings} />}
        value={connection?.id ?? ""}
        onChange={choose}
        error={fieldError(start.failure, "connection")}
      />
      <TextField
        label="Real token"
        type="password"
        hint="An API token of that server. It stays in memory, and is never saved."
        value={token}
        onChange={setToken}
        error={fieldError(start.failure, "token")}
      />
      <Checkbox
        label="Forward writes too"
        disabled={!connection || connection.settings.isReadOnly}
        hint={writesHint(connection, allowsWrites)}
        checked={allowsWrites}
        onChange={setAllowsWrites}
        error={fieldError(start.failure, "allowsWrites")}
      />
      {asksForName && (
        <TypeToConfirm
          wanted={connection.settings.name}
          value={confirmation}
          onChange={setConfirmation}
          onEnter={start.run}
          error={fieldError(start.failure, "confirmation")}
        />
      )}
      <FailureNote
        failure={start.failure}
        except={asksForName ? [...FIELDS, "confirmation"] : FIELDS}
      />
    </Dialog>
  );
}

function writesHint(connection: Connection | undefined, allowsWrites: boolean): ReactNode {
  if (allowsWrites) return <span className="text-bad">Writes will change real data there.</span>;
  return connection?.settings.isReadOnly
    ? "This connection is read-only, so writes stay in the local tenant."
    : "Only reads are forwarded. Writes stay in the local tenant.";
}

function NoConnections({ onClose }: { onClose: () => void }): ReactNode {
  function connect(): void {
    onClose();
    showConnectionDialog();
  }
  return (
    <Dialog
      title={TITLE}
      onClose={onClose}
      footer={
        <>
          <Button onPress={onClose}>Cancel</Button>
          <Button variant="primary" onPress={connect}>
            Connect to a server
          </Button>
        </>
      }
    >
      <Empty icon={<Unplug />} title="No server to record from">
        Add a connection, then come back here. Recording needs one of its API tokens, and no
        sign-in.
      </Empty>
    </Dialog>
  );
}
