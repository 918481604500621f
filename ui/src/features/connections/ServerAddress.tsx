import type { ReactNode } from "react";
import type { ConnectionSettings } from "../../bindings";

type Address = Pick<ConnectionSettings, "baseUrl" | "clientId" | "sandbox">;

/** The server, client and sandbox that a connection leads to. */
export function ServerAddress({ settings }: { settings: Address }): ReactNode {
  const { baseUrl, clientId, sandbox } = settings;
  const parts = [baseUrl, clientId && `client ${clientId}`, sandbox && `sandbox ${sandbox}`];
  const address = parts.filter(Boolean).join(" · ");
  return <span title={address}>{address}</span>;
}
