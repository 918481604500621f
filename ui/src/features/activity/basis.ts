import type { Advice } from "../../bindings";
import { count, duration, MINUTE } from "../../lib/format";

/** What the advice rests on: "8,930 requests over 6 days". */
export function basisOf({ requestCount, firstRequestAt, lastRequestAt }: Advice): string {
  const requests = count(requestCount, "request");
  if (requestCount < 2 || !firstRequestAt || !lastRequestAt) return requests;
  const span = Date.parse(lastRequestAt) - Date.parse(firstRequestAt);
  return `${requests} over ${span < MINUTE ? "less than a minute" : duration(span)}`;
}
