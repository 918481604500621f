import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { examplesOf, runExamples } from "./examples.js";

const page = readFileSync(join(root, "docs/testing-offline.md"), "utf8");
const [learning, gate] = examplesOf(page.slice(page.indexOf("## In CI")));

const call = (path, token = "$TGM_TOKEN") =>
  `curl -so /dev/null -H "Authorization: Bearer ${token}" "$TGM_URL${path}"\n`;
/** The recipe's fault rule takes the first two. */
const read = call("/api/units").repeat(3);

/** With an integration that hides its errors, so only the gate can fail. */
const runWith = (script) =>
  runExamples([
    learning,
    {
      ...gate,
      script: `cat > integration.sh <<'END'\n${script}\nEND\n${gate.script.trimEnd()} || { echo "gate: $?"; exit 1; }`,
    },
  ]);

test("the gate passes an integration that does what it may", () =>
  runWith(read + call("/api/units/9")));

for (const [fault, script] of Object.entries({
  "a wrong token": read + call("/api/units", "tgm_wrong"),
  "a call to an admin route": read + call("/api/admin/tokens"),
  "a missing permission": read + call("/api/todos"),
  "a call with a warning": read + call("/api/units?limit=1"),
  "a call that reaches no route": read + call("/api/admin/tokens/"),
  "bad input": read + call("/api/units?page=0"),
  "an id that is no number": read + call("/api/units/undefined"),
  "no calls": "",
})) {
  test(`the gate fails on ${fault}`, () => assert.rejects(runWith(script), /^gate: 3$/m));
}

test("the gate fails on an integration that fails", () =>
  assert.rejects(runWith(`${read}exit 7`), /^gate: 7$/m));

test("the gate prints a warning's sentence", () =>
  assert.rejects(runWith(read + call("/api/units?limit=1")), /No record has a field 'limit'/));
