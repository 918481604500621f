import { DAY } from "./format";

/** The instant some days after `now`, in whole seconds as servers keep it. */
export function inDays(days: number, now: number): string {
  return new Date(now + days * DAY).toISOString().replace(/\.\d+Z$/, "Z");
}
