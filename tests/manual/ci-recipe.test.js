import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { examplesOf, runExamples } from "./examples.js";

const page = readFileSync(join(root, "docs/testing-offline.md"), "utf8");
const [setUp, integration, gate] = examplesOf(page.slice(page.indexOf("## In CI")));

const call = (path, token = "$TGM_TOKEN") =>
  `curl -so /dev/null -H "Authorization: Bearer ${token}" "$TGM_URL${path}"\n`;
const read = call("/api/units");

/** Without `set -e`, and with an integration that hides its errors, so only the gate can fail. */
const runWith = (script) =>
  runExamples([setUp, { ...integration, script: `set +e\n${script}\nstatus=$?` }, gate]);

test("the gate passes an integration that does what it may", () =>
  runWith(read + call("/api/units/9")));

for (const [fault, script] of Object.entries({
  "a revoked token": `${read}admin -X POST "$TGM_URL/api/admin/tokens/1/revoke"\n${read}`,
  "a wrong token": read + call("/api/units", "tgm_wrong"),
  "a call to an admin route": read + call("/api/admin/tokens"),
  "a missing permission": read + call("/api/todos"),
  "a call with a warning": call("/api/units?limit=1"),
  "a call that reaches no route": read + call("/api/admin/tokens/"),
  "bad input": read + call("/api/units?page=0"),
  "an id that is no number": read + call("/api/units/undefined"),
  "an integration that fails": `${read}false`,
  "no calls": "",
})) {
  test(`the gate fails on ${fault}`, () => assert.rejects(runWith(script), /^false$/m));
}

test("the gate prints a warning's sentence", () =>
  assert.rejects(runWith(call("/api/units?limit=1")), /limit=1: No record has a field 'limit'/));
