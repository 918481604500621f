import { PowerOff } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { Empty, Failed } from "../../components/States";
import { useAction } from "../../lib/useAction";
import { useOverview } from "../../state/queries";
import { showServerDialog } from "./actions";
import { ANY_FREE_PORT, startServer } from "./startServer";

/** Shown in place of a tenant's tabs while the local server is stopped. */
export function ServerStopped(): ReactNode {
  const { server } = useOverview();
  const start = useAction(startServer);
  const failure = start.failure ?? server.failure;
  if (!failure) {
    return (
      <Empty
        icon={<PowerOff />}
        title="The local server is stopped"
        action={
          <Button variant="primary" isPending={start.isPending} onPress={() => start.run(null)}>
            Start server
          </Button>
        }
      >
        Its tenants and tokens are safe, but nothing answers until it starts.
      </Empty>
    );
  }
  return (
    <Failed
      title="The local server could not start"
      error={failure}
      onRetry={() => start.run(null)}
      action={
        <>
          <Button
            variant="primary"
            isPending={start.isPending}
            onPress={() => start.run(ANY_FREE_PORT)}
          >
            Use a free port
          </Button>
          <Button onPress={showServerDialog}>Choose a port…</Button>
        </>
      }
    />
  );
}

export function ServerElsewhere(): ReactNode {
  const { state, address } = useOverview().server;
  if (state !== "elsewhere") return null;
  return (
    <Note
      tone="info"
      role="status"
      isBanner
      action={
        <Button isSmall onPress={showServerDialog}>
          Details
        </Button>
      }
    >
      Another server, at {address}, holds this data folder. The window works through it.
    </Note>
  );
}
