import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { examplesOf, runExamples } from "./examples.js";

const pages = ["", "docs"]
  .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, examples: examplesOf(readFileSync(join(root, path), "utf8")) }))
  .filter(({ examples }) => examples.length > 0);

for (const { path, examples } of pages) {
  test(`the shell examples of ${path} work`, () => runExamples(examples));
}

test("the manual has shell examples to run", () => assert.notEqual(pages.length, 0));

test("a broken example is noticed", async () => {
  const page = (prose, command) => examplesOf(`${prose}\n\n\`\`\`sh\n${command}\n\`\`\`\n`);
  const refusal = `tgmctl serve &
    curl --silent --retry 30 --retry-delay 1 --retry-connrefused http://127.0.0.1:1337/api/units`;
  await assert.rejects(runExamples(page("List:", "tgmctl tenants | sort")), /example failed/);
  await assert.rejects(runExamples(page("This works:", refusal)), /line 3 got an unannounced 400/);
  await runExamples(page("This gets a 400:", refusal));
});
