import "./connections.css";
import { Fragment, type ReactNode, useState } from "react";
import {
  type Connection,
  type ConnectionSettings,
  type ConnectionTest,
  commands,
  type NetworkEdit,
  type Reach,
  type SavedNetwork,
} from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { FailureNote, Note } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { ConnectionFields, FIELDS } from "./ConnectionFields";
import { NETWORK_FIELDS, NetworkFields } from "./NetworkFields";
import { useSandboxes } from "./SandboxField";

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

const BLANK_NETWORK: SavedNetwork = {
  settings: { proxy: "system", proxyAddress: "", proxyUser: "", certificateFile: "", keyFile: "" },
  hasProxyPassword: false,
  hasCertificatePassword: false,
};

const REACH_MESSAGES: Record<Reach, string> = {
  asksForSignIn: "The server answered, and asks for a sign-in.",
  listsTokens: "Connected. The server lists its tokens.",
};

/** The result of a test or a save. It is shown only until the settings are edited again. */
interface AttemptResult extends Partial<ConnectionTest> {
  settings: ConnectionSettings;
  network: NetworkEdit | null;
}

interface ConnectionDialogProps {
  /** The connection to edit. Omit it to add a new one. */
  connection?: Connection;
  savedNetwork?: SavedNetwork;
  onSaved: (saved: Connection) => Promise<void>;
  onClose: () => void;
}

export default function ConnectionDialog({
  connection,
  savedNetwork = BLANK_NETWORK,
  onSaved,
  onClose,
}: ConnectionDialogProps): ReactNode {
  const id = connection?.id ?? null;
  const [settings, setSettings] = useState(connection?.settings ?? BLANK);
  // Null until it is touched, so that a save leaves it as `tgmctl` may have set it meanwhile.
  const [network, setNetwork] = useState<NetworkEdit | null>(null);
  const untouched: NetworkEdit = {
    settings: savedNetwork.settings,
    base: savedNetwork.settings,
    proxyPassword: null,
    certificatePassword: null,
  };
  const [lastResult, setResult] = useState<AttemptResult>();
  const result =
    lastResult?.settings === settings && lastResult.network === network ? lastResult : undefined;
  const failure = result?.failure ?? null;
  const isBesideField = [...FIELDS, ...NETWORK_FIELDS].includes(failure?.field ?? "");

  async function attempt(work: () => Promise<ConnectionTest | undefined>): Promise<void> {
    setResult(undefined);
    try {
      setResult({ settings, network, ...(await work()) });
    } catch (error) {
      setResult({ settings, network, failure: asFailure(error) });
    }
  }

  const [sandboxes, askForSandboxes] = useSandboxes(connection, settings);
  const test = useAction(() =>
    attempt(async () => {
      const tested = await commands.testConnection(id, settings, network);
      if (tested.reach) askForSandboxes(network);
      return tested;
    }),
  );
  const save = useAction(() =>
    attempt(async () => {
      await onSaved(await commands.saveConnection(connection ?? null, settings, network));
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
        sandboxes={sandboxes}
        failure={failure}
        onChange={(change) => setSettings((current) => ({ ...current, ...change }))}
      >
        <NetworkFields
          saved={savedNetwork}
          edit={network ?? untouched}
          failure={failure}
          onChange={(change) => setNetwork((current) => change(current ?? untouched))}
        />
      </ConnectionFields>
      {connection && !result && (
        <small>
          Changing the base URL, the client id or the sandbox signs you out, and starts a new
          history. With plain http, so does changing the proxy’s address.
        </small>
      )}
      {(result?.reach || (failure && !isBesideField)) && (
        <div className="stack tight" ref={(note) => note?.scrollIntoView({ block: "nearest" })}>
          <FailureNote failure={failure} />
          {result?.reach && (
            <Note tone="ok" role="status">
              {REACH_MESSAGES[result.reach]}
            </Note>
          )}
          {result?.way && (
            <dl className="card facts">
              {result.way.map(({ label, text }) => (
                <Fragment key={label}>
                  <dt>{label}</dt>
                  <dd>{text}</dd>
                </Fragment>
              ))}
            </dl>
          )}
        </div>
      )}
    </Dialog>
  );
}
