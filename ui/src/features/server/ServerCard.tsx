import type { ReactNode } from "react";
import { useOverview } from "../../app/queries";
import type { ServerState } from "../../bindings";
import { Tag, type Tone } from "../../components/Tag";
import { showServerDialog } from "./actions";

const STATES: Record<ServerState, { label: string; tone: Tone }> = {
  running: { label: "Running", tone: "ok" },
  elsewhere: { label: "External", tone: "info" },
  stopped: { label: "Stopped", tone: "warn" },
};

export function ServerTag({ state }: { state: ServerState }): ReactNode {
  return <Tag tone={STATES[state].tone}>{STATES[state].label}</Tag>;
}

export function ServerCard(): ReactNode {
  const { state, address } = useOverview().server;
  return (
    <button type="button" className="card server-card" onClick={showServerDialog}>
      <span className="row">
        <b className="grow truncate">Local server</b> <ServerTag state={state} />
      </span>{" "}
      <code className="soft truncate">{address ?? "Not listening"}</code>
    </button>
  );
}
