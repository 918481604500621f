import { focusManager, QueryClient, queryOptions, useSuspenseQuery } from "@tanstack/react-query";
import { commands, type Overview, type Target } from "../bindings";
import { asFailure } from "../lib/failure";

export const queryClient = new QueryClient({
  // Commands work without a network, and the Rust client does its own retrying.
  defaultOptions: { queries: { networkMode: "always", retry: false, staleTime: 2_000 } },
});

// Refetch on window focus. The default, a change of visibility, misses a window that was only
// covered.
focusManager.setEventListener((onFocus) => {
  const listener = (): void => onFocus();
  window.addEventListener("focus", listener);
  return () => window.removeEventListener("focus", listener);
});

export function local(tenant: string): Target {
  return { kind: "local", tenant };
}

/** Every query about a target starts its key with this, so no reply can show under another. */
export function targetKey(target: Target): string {
  return target.kind === "local" ? `local:${target.tenant}` : `remote:${target.id}`;
}

/** Reloads all that is shown of a target. It never rejects. */
export function refreshTarget(target: Target): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [targetKey(target)] });
}

let signInHandler: ((connectionId: string) => void) | undefined;

/** Sets the handler for a write that a remote server refused because it needs a sign-in. */
export function onWriteNeedsSignIn(handler: (connectionId: string) => void): void {
  signInHandler = handler;
}

/** Runs a write, then reloads the target, even after a failure: it may have changed anyway. */
export async function changeTarget<T>(target: Target, write: Promise<T>): Promise<T> {
  try {
    return await write;
  } catch (error) {
    if (target.kind === "remote" && asFailure(error).kind === "signInRequired")
      signInHandler?.(target.id);
    throw error;
  } finally {
    void refreshTarget(target);
  }
}

export const overviewQuery = queryOptions({
  queryKey: ["overview"],
  queryFn: () => commands.overview(),
  refetchInterval: 5_000,
});

/** The tenants, the local server's state and the settings. They are loaded before the first render. */
export function useOverview(): Overview {
  return useSuspenseQuery(overviewQuery).data;
}

export function refreshOverview(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: overviewQuery.queryKey });
}
