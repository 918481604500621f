import "./connections.css";
import { type ReactNode, useEffect, useRef } from "react";
import type { Session } from "../../bindings";
import { RelativeTime } from "../../components/RelativeTime";
import { refreshTarget } from "../../state/queries";
import { KeyringNote } from "./KeyringNote";
import { forgetTokens, remote, useConnection, useSession } from "./queries";
import { ServerAddress } from "./ServerAddress";

/** The line under a connection's name: its address, the account and when the sign-in expires. */
export function ConnectionBar({ id }: { id: string }): ReactNode {
  const connection = useConnection(id);
  const { data: session } = useSession(id);
  const state = session?.state;

  // The session can change by itself: the JWT expires, the keyring is unlocked, or tgmctl signs in
  // or out.
  const lastState = useRef(state);
  useEffect(() => {
    if (lastState.current && lastState.current !== state)
      void (state === "signedOut" ? forgetTokens(id) : refreshTarget(remote(id)));
    lastState.current = state;
  }, [id, state]);

  if (!connection) return null;
  return (
    <>
      <section className="connection-bar" aria-label="Connection">
        <p className="grow truncate">
          <ServerAddress settings={connection.settings} />
        </p>
        {session && <SessionStatus session={session} />}
      </section>
      <KeyringNote id={id} isBanner />
    </>
  );
}

function SessionStatus({
  session: { state, account, expiresAt },
}: {
  session: Session;
}): ReactNode {
  if (state === "signedOut") return <p>Signed out</p>;
  return (
    <p className={state === "expired" ? "truncate text-warn" : "truncate"}>
      {account && `${account} · `}
      {expiresAt ? (
        <>
          Sign-in {state === "expired" ? "expired" : "expires"}{" "}
          <RelativeTime time={expiresAt} isUpcoming={state !== "expired"} />
        </>
      ) : (
        "Signed in"
      )}
    </p>
  );
}
