import type { ReactNode } from "react";
import { Tag, type Tone } from "../../components/Tag";

function toneOf(status: number): Tone {
  if (status >= 200 && status < 300) return "ok";
  return status === 401 || status === 403 ? "bad" : "warn";
}

/** An HTTP status. 0 stands for a connection that was dropped. */
export function StatusTag({ status, reason }: { status: number; reason?: string }): ReactNode {
  return <Tag tone={toneOf(status)}>{[status || "Lost", reason].join(" ").trim()}</Tag>;
}
