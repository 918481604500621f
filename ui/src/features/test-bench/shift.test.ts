import { expect, test } from "vitest";
import { shiftInWords } from "./shift";

test("a shift is spelt out exactly, with its direction", () => {
  expect([2_592_000, 86_401, -5_400].map(shiftInWords)).toEqual([
    "30 days ahead",
    "1 day 1 second ahead",
    "1 hour 30 minutes behind",
  ]);
});
