import { expect, test } from "vitest";
import { axisTime, elapsed, rowTime } from "./time";

const now = new Date(2031, 2, 15, 0, 30);
const local = (day: number, hour: number) => new Date(2031, 2, day, hour, 5, 7).toISOString();

test("days change at local midnight, not 24 hours back", () => {
  expect([rowTime(local(15, 0), now), rowTime(local(14, 23), now)]).toEqual(["00:05:07", "14 Mar"]);
  expect([15, 14, 13].map((day) => axisTime(local(day, 0), now))).toEqual([
    "00:05",
    "Yesterday 00:05",
    "13 Mar 00:05",
  ]);
});

test("only short durations keep their fractions", () => {
  expect([420, 1_204_400].map(elapsed)).toEqual(["0.42 ms", "1,204 ms"]);
});
