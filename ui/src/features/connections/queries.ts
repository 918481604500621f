import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { queryClient, useOverview } from "../../app/queries";
import { type Connection, commands, type Session, type Target } from "../../bindings";

/** The Rust side answers from memory, and learns by itself of an expiry or a late unlock. */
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
