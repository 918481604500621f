import { expect, test } from "vitest";
import { logFailures } from "./logFailures";

test("a failure is passed on, and logged once while it repeats", async () => {
  const failure = { kind: "refused", message: "No.", field: null };
  const commands = { list: (isUp) => (isUp ? Promise.resolve(7) : Promise.reject(failure)) };
  const lines = [];
  logFailures(commands, async (line) => lines.push(line));

  await expect(commands.list(false)).rejects.toBe(failure);
  await expect(commands.list(false)).rejects.toBe(failure);
  expect(lines).toEqual(["list failed (refused): No."]);
  expect(await commands.list(true)).toBe(7);
  await expect(commands.list(false)).rejects.toBe(failure);
  expect(lines).toHaveLength(2);
});
