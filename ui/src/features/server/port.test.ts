import { expect, test } from "vitest";
import { parsePort } from "./port";

test("a port is read without its spaces", () => {
  expect([" 1", "65535 "].map(parsePort)).toEqual([1, 65535]);
});

test.each(["", "0", "65536", "-1", "80.5", "1e3", "0x50", "http"])("%j is refused", (text) => {
  expect(() => parsePort(text)).toThrow("from 1 to 65535");
});
