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

const REACH_MESSAGES: Record<Reach, string> = {
  asksForSignIn: "The server answered, and asks for a sign-in.",
  listsTokens: "Connected. The server lists its tokens.",
};

/** The result of a test or a save. It is shown only until the settings are edited again. */
interface AttemptResult {
  settings: ConnectionSettings;
  reach?: Reach;
  failure?: Failure;
}

interface ConnectionDialogProps {
  /** The connection to edit. Omit it to add a new one. */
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
  const [lastResult, setResult] = useState<AttemptResult>();
  const result = lastResult?.settings === settings ? lastResult : undefined;
  const failure = result?.failure ?? null;

  async function attempt(work: () => Promise<Reach | undefined>): Promise<void> {
    setResult(undefined);
    try {
      setResult({ settings, reach: await work() });
    } catch (error) {
      setResult({ settings, failure: asFailure(error) });
    }
  }

  const test = useAction(() => attempt(() => commands.testConnection(id, settings)));
  const save = useAction(() =>
    attempt(async () => {
      await onSaved(await commands.saveConnection(connection ?? null, settings));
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
      {connection && !result && (
        <small>
          Changing the base URL, the client id or the sandbox signs you out, and starts a new
          history.
        </small>
      )}
      {(result?.reach || (failure && !FIELDS.includes(failure.field ?? ""))) && (
        <div ref={(note) => note?.scrollIntoView({ block: "nearest" })}>
          <FailureNote failure={failure} />
          {result?.reach && (
            <Note tone="ok" role="status">
              {REACH_MESSAGES[result.reach]}
            </Note>
          )}
        </div>
      )}
    </Dialog>
  );
}
