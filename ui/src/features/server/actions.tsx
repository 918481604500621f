import { queryClient, refreshOverview } from "../../app/queries";
import { commands } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { lazy } from "../../lib/lazy";

const ServerDialog = lazy(() => import("./ServerDialog"));

export const ANY_FREE_PORT = 0;

export function showServerDialog(): void {
  void showDialog((close) => <ServerDialog onClose={close} />);
}

/** `null` keeps the port. */
export async function startServer(port: number | null): Promise<void> {
  try {
    await commands.startServer(port);
    void queryClient.invalidateQueries({
      predicate: ({ queryKey }) => String(queryKey[0]).startsWith("local:"),
    });
  } finally {
    await refreshOverview();
  }
}
