import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { type Connection, commands, type Session, type Target } from "../../bindings";
import { signIns } from "../../lib/useAction";
import { queryClient, refreshTarget, targetKey, useOverview } from "../../state/queries";

/**
 * The session is polled to notice an expired JWT or an unlocked keyring. Rust answers from memory.
 */
const SESSION_POLL_MS = 2_000;

export function remote(id: string): Target {
  return { kind: "remote", id };
}

export function useConnection(id: string): Connection | undefined {
  return useOverview().connections.find((connection) => connection.id === id);
}

export function useSession(id: string): UseQueryResult<Session> {
  return useQuery({
    queryKey: ["session", id],
    queryFn: () => commands.session(id),
    refetchInterval: SESSION_POLL_MS,
    refetchIntervalInBackground: true,
  });
}

export function refreshSession(id: string): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ["session", id] });
}

/** After a sign-out, nothing that the server sent stays on show. */
export function forgetTokens(id: string): Promise<void> {
  return queryClient.resetQueries({ queryKey: [targetKey(remote(id))] });
}

export async function afterSignIn(id: string): Promise<void> {
  signIns.set(signIns.get() + 1);
  void refreshTarget(remote(id));
  await refreshSession(id);
}
