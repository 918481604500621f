import { expect, test } from "vitest";
import { ACTIONS, matchesFilter, setCells, summarise, tickOf } from "./grants";

const unitRead = setCells([], { resourceNames: ["Units"], actions: ["read"] }, true);

test("a tick sets one flag and keeps the spelling", () => {
  expect(unitRead).toEqual([
    {
      resourceName: "Units",
      canCreate: false,
      canRead: true,
      canUpdate: false,
      canDelete: false,
      canPublish: false,
    },
  ]);
});

test("a column toggle keeps the order, and leaves other rows and columns alone", () => {
  const next = setCells(unitRead, { resourceNames: ["alert", "Units"], actions: ["create"] }, true);
  expect(next.map((p) => [p.resourceName, p.canCreate, p.canRead])).toEqual([
    ["Units", true, true],
    ["alert", true, false],
  ]);
  expect(setCells(next, { resourceNames: ["alert"], actions: ACTIONS }, false)).toEqual([next[0]]);
});

test("a toggle is on, off or mixed", () => {
  expect(tickOf(unitRead, { resourceNames: ["Units"], actions: ["read"] })).toBe(true);
  expect(tickOf(unitRead, { resourceNames: ["Units"], actions: ACTIONS })).toBe("mixed");
  expect(tickOf(unitRead, { resourceNames: ["alert"], actions: ACTIONS })).toBe(false);
});

test("the summary counts cells and rows", () => {
  expect(summarise([])).toBe("No permissions");
  expect(summarise(setCells(unitRead, { resourceNames: ["alert"], actions: ACTIONS }, true))).toBe(
    "6 permissions on 2 resources",
  );
});

test.each([
  ["", true],
  ["Work-Orders", true],
  ["maint", true],
  ["work unit", false],
])("the filter %j finds work orders: %s", (filter, isFound) => {
  const row = {
    resourceName: "work_order",
    name: "work_order",
    label: "Work orders",
    group: "Maintenance",
    isListed: true,
  };
  expect(matchesFilter(row, filter)).toBe(isFound);
});
