import "./connections.css";
import { type ReactNode, useState } from "react";
import {
  type Connection,
  type ConnectionSettings,
  commands,
  type Failure,
  type Reach,
} from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { FailureNote, Note } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { ConnectionFields, FIELDS } from "./ConnectionFields";

const BLANK: ConnectionSettings = {
  name: "",
  baseUrl: "",
  clientId: "",
  sandbox: "",
  environment: "Production",
  caFile: "",
  loginPath: "",
  allowPlainHttp: false,
  isReadOnly: false,
};

const REACHED: Record<Reach, string> = {
  asksForSignIn: "The server answered, and asks for a sign-in.",
  listsTokens: "Connected. The server lists its tokens.",
};

/** It holds for the settings that were tried, and lapses with the next edit. */
interface Verdict {
  settings: ConnectionSettings;
  reach?: Reach;
  failure?: Failure;
}

interface ConnectionDialogProps {
  /** Leave it out to add one. */
  connection?: Connection;
  onSaved: (saved: Connection) => Promise<void>;
  onClose: () => void;
}

export default function ConnectionDialog({
  connection,
  onSaved,
  onClose,
}: ConnectionDialogProps): ReactNode {
  const id = connection?.id ?? null;
  const [settings, setSettings] = useState(connection?.settings ?? BLANK);
  const [lastVerdict, setVerdict] = useState<Verdict>();
  const verdict = lastVerdict?.settings === settings ? lastVerdict : undefined;
  const failure = verdict?.failure ?? null;

  async function attempt(work: () => Promise<Reach | undefined>): Promise<void> {
    setVerdict(undefined);
    try {
      setVerdict({ settings, reach: await work() });
    } catch (error) {
      setVerdict({ settings, failure: asFailure(error) });
    }
  }

  const test = useAction(() => attempt(() => commands.testConnection(id, settings)));
  const save = useAction(() =>
    attempt(async () => {
      await onSaved(await commands.saveConnection(id, settings));
      return undefined;
    }),
  );

  return (
    <Dialog
      title={connection ? "Edit connection" : "Connect to a server"}
      isWide
      onClose={onClose}
      onSubmit={save.run}
      footer={
        <>
          <Button isPending={test.isPending} onPress={() => test.run()}>
            Test connection
          </Button>
          <span className="grow" />
          <Button onPress={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" isPending={save.isPending}>
            {connection ? "Save" : "Add connection"}
          </Button>
        </>
      }
    >
      <ConnectionFields
        settings={settings}
        failure={failure}
        onChange={(change) => setSettings((current) => ({ ...current, ...change }))}
      />
      {connection && !verdict && (
        <small>Changing the base URL, the client id or the sandbox signs you out.</small>
      )}
      {(verdict?.reach || (failure && !FIELDS.includes(failure.field ?? ""))) && (
        <div ref={(note) => note?.scrollIntoView({ block: "nearest" })}>
          <FailureNote failure={failure} />
          {verdict?.reach && (
            <Note tone="ok" role="status">
              {REACHED[verdict.reach]}
            </Note>
          )}
        </div>
      )}
    </Dialog>
  );
}
