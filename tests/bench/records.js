import { range } from "../support/parallel.js";

export const PAGE_SIZE = 25;
export const SMALL_TABLE = 1_000;

/** The record that every server is given. */
export function inspection(n) {
  return {
    title: `Monthly inspection of unit ${n}`,
    unitId: 1 + (n % 100),
    scheduledDate: "2026-02-15",
    status: n % 3 ? "scheduled" : "completed",
  };
}

export const inspections = (count) => range(count).map(inspection);
