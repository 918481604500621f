import { type ReactNode, useState } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Select, TextField } from "../../components/Fields";
import { FailureNote, Note } from "../../components/Note";
import { toast, toastFailure } from "../../components/toast";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { refreshOverview, useOverview } from "../../state/queries";
import { AdminJwt } from "./AdminJwt";
import { AllowedOrigins } from "./AllowedOrigins";
import { parsePort } from "./port";
import { ServerTag } from "./ServerTag";
import { startServer } from "./startServer";

export default function ServerDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { server, dataDir, tenants } = useOverview();
  const url = `http://${server.address}`;
  return (
    <Dialog
      title="Local server"
      badge={<ServerTag state={server.state} />}
      onClose={onClose}
      footer={
        <>
          <Button onPress={() => commands.showLogFolder().catch(toastFailure)}>
            Show log folder
          </Button>
          <span className="grow" />
          <Button onPress={onClose}>Close</Button>
        </>
      }
    >
      <dl className="facts">
        <dt>Address</dt>
        <dd className="row">
          {server.address ? (
            <>
              <code>{url}</code>
              <Button
                variant="link"
                onPress={() =>
                  commands.copyText(url).then(() => toast("Address copied"), toastFailure)
                }
              >
                Copy address
              </Button>
            </>
          ) : (
            "Not listening"
          )}
        </dd>
        <dt>Data folder</dt>
        <dd>
          <code>{dataDir}</code>
        </dd>
      </dl>
      {server.state === "elsewhere" ? (
        <Note tone="info">
          Another program, such as <code>tgmctl serve</code>, holds the data folder, and its own
          options set the port, the default client and the allowed origins. Stop it to run the
          server from here.
        </Note>
      ) : (
        <>
          <PortControls />
          <DefaultClient />
          <AllowedOrigins />
        </>
      )}
      {tenants.length > 0 && <AdminJwt />}
    </Dialog>
  );
}

function PortControls(): ReactNode {
  const { server } = useOverview();
  const [typed, setTyped] = useState<string | null>(null);
  const isRunning = server.state === "running";
  const start = useAction(async () => {
    await startServer(typed === null ? null : parsePort(typed));
    setTyped(null);
  });
  const stop = useAction(async () => {
    await commands.stopServer();
    await refreshOverview();
  });
  const failure = start.failure ?? stop.failure ?? (typed === null ? server.failure : null);
  const isMoved = typed !== null && typed !== String(server.port);
  const toggle = isRunning ? stop : start;
  return (
    <>
      <form
        className="row top"
        onSubmit={(event) => {
          event.preventDefault();
          if (isMoved || !isRunning) void start.run();
        }}
      >
        <div className="grow">
          <TextField
            label="Port"
            inputMode="numeric"
            value={typed ?? String(server.port)}
            onChange={(text) => {
              setTyped(text);
              start.reset();
            }}
            error={fieldError(failure, "port")}
          />
        </div>
        <div className="row beside-field">
          {isRunning && (
            <Button type="submit" isDisabled={!isMoved} isPending={start.isPending}>
              Change port
            </Button>
          )}
          <Button
            variant={isRunning ? "plain" : "primary"}
            isPending={toggle.isPending}
            onPress={() => toggle.run()}
          >
            {isRunning ? "Stop server" : "Start server"}
          </Button>
        </div>
      </form>
      <FailureNote failure={failure} except={["port"]} />
    </>
  );
}

function DefaultClient(): ReactNode {
  const { server, tenants } = useOverview();
  const choose = useAction(async (tenant: string) => {
    await commands.setDefaultClient(tenant || null);
    await refreshOverview();
  });
  return (
    <Select
      label="Default client"
      hint="Serves requests that name no client by header or subdomain."
      error={choose.failure?.message}
      value={server.defaultClient ?? ""}
      onChange={choose.run}
      options={[
        { value: "", label: "None" },
        ...tenants.map((tenant) => ({ value: tenant, label: tenant })),
      ]}
    />
  );
}
