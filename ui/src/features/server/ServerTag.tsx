import type { ReactNode } from "react";
import type { ServerState } from "../../bindings";
import { Tag, type Tone } from "../../components/Tag";

const STATES: Record<ServerState, { label: string; tone: Tone }> = {
  running: { label: "Running", tone: "ok" },
  elsewhere: { label: "External", tone: "info" },
  stopped: { label: "Stopped", tone: "warn" },
};

export function ServerTag({ state }: { state: ServerState }): ReactNode {
  return <Tag tone={STATES[state].tone}>{STATES[state].label}</Tag>;
}
