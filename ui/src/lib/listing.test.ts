import { expect, test } from "vitest";
import type { InventoryRow, Token } from "../bindings";
import { countFindings, searchRows, sortRows } from "./listing";

function row(name: string, fields: Partial<Token> = {}): InventoryRow {
  const token = { name, expiresAt: null, lastUsedAt: null, ...fields } as Token;
  return { token, access: "", searchText: name.toLowerCase(), standing: { concerns: [] } };
}

const names = (rows: readonly InventoryRow[]) => rows.map(({ token }) => token.name);

test("names sort as people read them", () => {
  const rows = [row("Job 10"), row("job 2"), row("Été")];
  expect(names(sortRows(rows, { by: "name", direction: "ascending" }))).toEqual([
    "Été",
    "job 2",
    "Job 10",
  ]);
});

test("never is the latest expiry and the oldest use", () => {
  const at = (time: string) => ({ expiresAt: time, lastUsedAt: time });
  const rows = [
    row("never"),
    row("late", at("2030-01-01T00:00:00.500Z")),
    row("early", at("2030-01-01T00:00:00Z")),
  ];
  expect(names(sortRows(rows, { by: "expires", direction: "ascending" }))).toEqual([
    "early",
    "late",
    "never",
  ]);
  expect(names(sortRows(rows, { by: "lastUsed", direction: "descending" }))).toEqual([
    "late",
    "early",
    "never",
  ]);
});

test("a search needs every word, in any order and case, and is no pattern", () => {
  const rows = [row("ERP sync"), row("ERP export (old)")];
  expect(names(searchRows(rows, " SYNC  erp "))).toEqual(["ERP sync"]);
  expect(names(searchRows(rows, "(old"))).toEqual(["ERP export (old)"]);
  expect(searchRows(rows, "")).toEqual(rows);
});

test("a token counts under each of its findings", () => {
  const having = (...labels: string[]) => ({
    ...row("any"),
    standing: { concerns: labels.map((label) => ({ label })) },
  });
  const rows = [having("Never used", "Full access"), having("Never used"), having()];
  expect([...countFindings(rows)]).toEqual([
    ["Full access", 1],
    ["Never used", 2],
  ]);
});
