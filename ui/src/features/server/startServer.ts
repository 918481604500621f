import { commands } from "../../bindings";
import { queryClient, refreshOverview } from "../../state/queries";

export const ANY_FREE_PORT = 0;

/** Starts the local server. A `null` port means the one that it used last. */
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
