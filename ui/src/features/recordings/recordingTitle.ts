import type { RecordingRow } from "../../bindings";

/** "GET /api/units?page=2" */
export function recordingTitle({ method, target }: RecordingRow): string {
  return `${method} ${target}`;
}
