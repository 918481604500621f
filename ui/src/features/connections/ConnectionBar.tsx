import "./connections.css";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useRef } from "react";
import { refreshTarget } from "../../app/queries";
import type { Session } from "../../bindings";
import { RelativeTime } from "../../components/RelativeTime";
import { tokensQuery } from "../tokens/queries";
import { KeyringNote } from "./KeyringNote";
import { remote, useConnection, useSession } from "./queries";
import { ServerAddress } from "./ServerAddress";

/** Under a connection's name: where it leads, who is signed in, and how old the list is. */
export function ConnectionBar({ id }: { id: string }): ReactNode {
  const connection = useConnection(id);
  const { data: session } = useSession(id);
  const state = session?.state;

  // The JWT can expire, or the keyring be unlocked, with no click here.
  const lastState = useRef(state);
  useEffect(() => {
    if (lastState.current && lastState.current !== state) void refreshTarget(remote(id));
    lastState.current = state;
  }, [id, state]);

  if (!connection) return null;
  return (
    <>
      <section className="connection-bar" aria-label="Connection">
        <p className="grow truncate">
          <ServerAddress settings={connection.settings} />
        </p>
        {session && <SessionWords session={session} />}
        <ListAge id={id} />
      </section>
      <KeyringNote session={session} isBanner />
    </>
  );
}

function SessionWords({ session: { state, account, expiresAt } }: { session: Session }): ReactNode {
  if (state === "signedOut") return <p>Signed out</p>;
  return (
    <p className={state === "expired" ? "text-warn" : undefined} title={account ?? undefined}>
      {expiresAt ? (
        <>
          Sign-in {state === "expired" ? "expired" : "expires"} <RelativeTime time={expiresAt} />
        </>
      ) : (
        "Signed in"
      )}
    </p>
  );
}

function ListAge({ id }: { id: string }): ReactNode {
  const { dataUpdatedAt } = useQuery({ ...tokensQuery(remote(id)), enabled: false });
  if (dataUpdatedAt === 0) return null;
  return (
    <p>
      List loaded <RelativeTime time={dataUpdatedAt} />
    </p>
  );
}
