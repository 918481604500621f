import { expect, test } from "vitest";
import { blankDraft, duplicateOf } from "./draft";
import { inDays } from "./expiry";

test.each([null, inDays(3)])("a duplicate keeps the expiry %s", (expiresAt) => {
  const draft = { ...blankDraft(), name: "ERP", expiresAt };
  expect(duplicateOf(draft)).toEqual({ ...draft, name: "ERP (copy)" });
});

test("a duplicate of an expired token gets the default, and never becomes permanent", () => {
  const { expiresAt } = duplicateOf({ ...blankDraft(), expiresAt: inDays(-1) });
  expect(Date.parse(expiresAt ?? "")).toBeGreaterThan(Date.parse(inDays(89)));
});
