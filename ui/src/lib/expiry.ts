import { DAY } from "./format";

/** The instant some days from now, in whole seconds as servers keep it. */
export function inDays(days: number): string {
  return new Date(Date.now() + days * DAY).toISOString().replace(/\.\d+Z$/, "Z");
}

export const DEFAULT_DAYS = 90;

export function defaultExpiry(): string {
  return inDays(DEFAULT_DAYS);
}
