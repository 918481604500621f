import { expect, test } from "vitest";
import { byteSize, count, DAY, HOUR, interval, MINUTE, relativeTime } from "./format";

test.each([
  [-5_000, "just now"],
  [-2 * MINUTE, "2 min ago"],
  [HOUR - 1_000, "in 1 hour"],
  [DAY - 1_000, "in 1 day"],
  [90 * DAY - MINUTE, "in 90 days"],
  [-150 * DAY, "5 months ago"],
  [1_100 * DAY, "in 3 years"],
])("%i ms from now reads as %s", (offset, words) => {
  const now = Date.UTC(2030, 0, 1);
  expect(relativeTime(now + offset, now)).toBe(words);
});

test.each([
  [30_000, true, "in a moment"],
  [-1_000, true, "in a moment"],
  [2 * MINUTE, true, "in 2 min"],
  [5_000, false, "just now"],
])("%i ms from now, with upcoming %s, reads as %s", (offset, isUpcoming, words) => {
  expect(relativeTime(offset, 0, isUpcoming)).toBe(words);
});

test("a count agrees with its noun", () => {
  expect([0, 1, 1284].map((n) => count(n, "token"))).toEqual([
    "0 tokens",
    "1 token",
    "1,284 tokens",
  ]);
});

test.each([
  [null, "2030-03-09T11:40", "9 Mar, 11:40"],
  ["2030-03-09T11:40:05", "2030-03-09T11:40:50", "9 Mar, 11:40"],
  ["2030-03-09T11:40", "2030-03-09T11:41", "Between 9 Mar, 11:40 and 11:41"],
  ["2029-03-09T11:40", "2030-03-09T11:40", "Between 9 Mar 2029, 11:40 and 9 Mar, 11:40"],
])("the interval from %s to %s reads as %s", (from, until, words) => {
  expect(interval(from, until, Date.UTC(2030, 5, 1))).toBe(words);
});

test.each([
  [0, "0 B"],
  [1_023, "1,023 B"],
  [1_536, "1.5 KiB"],
  [2 ** 20 - 1, "1 MiB"],
  [2 ** 28, "256 MiB"],
])("%i bytes read as %s", (bytes, words) => {
  expect(byteSize(bytes)).toBe(words);
});
