import type { ReactNode } from "react";
import type { ConnectionSettings } from "../../bindings";

/** The server, client and sandbox that a connection leads to. */
export function ServerAddress({ settings }: { settings: ConnectionSettings }): ReactNode {
  const { baseUrl, clientId, sandbox } = settings;
  const parts = [baseUrl, clientId && `client ${clientId}`, sandbox && `sandbox ${sandbox}`];
  const address = parts.filter(Boolean).join(" · ");
  return <span title={address}>{address}</span>;
}
