import type { WarnedEntry } from "../../bindings";

/** What answered a call in place of the tenant's records: for a row's tag, and for its details. */
export const SOURCES = {
  server: { tag: "Forwarded", words: "The remote server" },
  recording: { tag: "Replayed", words: "A recording" },
  route: { tag: "Own route", words: "One of the tenant’s own routes" },
} as const;

/** `null` if the call was not for data, or was turned away before anything could answer it. */
export function sourceInWords({ row, answeredBy }: WarnedEntry): string | null {
  if (answeredBy) return SOURCES[answeredBy].words;
  const isAnswered = row.outcome === "allowed" || row.errorCode === "NOT_FOUND";
  return row.resource !== null && isAnswered ? "The tenant’s records" : null;
}
