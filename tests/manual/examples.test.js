import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { examplesOf, runExamples } from "./examples.js";

const pagesWith = (language) =>
  ["", "docs"]
    .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".md"))
    .map((path) => ({
      path,
      examples: examplesOf(readFileSync(join(root, path), "utf8"), language),
    }))
    .filter(({ examples }) => examples.length > 0);
const pages = pagesWith("sh");

/** What the README has its reader do in the window, before its example. */
const README_SET_UP = `
tgmctl tenant create acme-corp
tgmctl serve &
TGM_TOKEN=$(curl -sf --retry 20 --retry-connrefused http://127.0.0.1:1337/api/admin/tokens \\
  -H "Authorization: Bearer $(tgmctl jwt --client acme-corp)" -H "X-Client-ID: acme-corp" \\
  -d '{"name": "First", "permissions": [{"resourceName": "inspection", "canRead": true}]}' |
  jq -r .data.token)`;

for (const { path, examples } of pages) {
  if (path === "README.md") {
    examples.unshift({ line: 0, script: README_SET_UP, context: "" });
    // The text foretells refusals of other calls, but its own example must succeed.
    for (const example of examples) example.context = "";
  }
  test(`the shell examples of ${path} work`, () => runExamples(examples));
}

const README_POWERSHELL_SET_UP = `
tgmctl tenant create acme-corp
$env:TGM_TOKEN = tgmctl token create First --grant inspection:read --client acme-corp
Start-Process tgmctl 'serve' -NoNewWindow
curl -sf --retry 20 --retry-connrefused http://127.0.0.1:1337/_local/health`;

// Debian has no PowerShell, and the scripts install it only where there is micromamba.
const skip = spawnSync("pwsh", ["-Version"]).error && "pwsh is not on PATH";

for (const { path, examples } of pagesWith("powershell")) {
  if (path === "README.md") {
    examples.unshift({ line: 0, script: README_POWERSHELL_SET_UP, context: "" });
  }
  test(`the PowerShell examples of ${path} work`, { skip }, () =>
    runExamples(examples, "powershell"),
  );
}

test("a broken PowerShell example is noticed", { skip }, async () => {
  for (const script of ["tgmctl tenants", "Get-Content missing"]) {
    const examples = [{ line: 1, script, context: "" }];
    await assert.rejects(runExamples(examples, "powershell"), /example failed/);
  }
});

test("the manual has shell examples to run", () => assert.notEqual(pages.length, 0));

test("a broken example is noticed", async () => {
  const page = (prose, command) => examplesOf(`${prose}\n\n\`\`\`sh\n${command}\n\`\`\`\n`);
  const refusal = `tgmctl serve &
    curl --silent --retry 30 --retry-delay 1 --retry-connrefused http://127.0.0.1:1337/api/units`;
  await assert.rejects(runExamples(page("List:", "tgmctl tenants | sort")), /example failed/);
  await assert.rejects(runExamples(page("This works:", refusal)), /line 3 got an unannounced 400/);
  await runExamples(page("This gets a 400:", refusal));
});
