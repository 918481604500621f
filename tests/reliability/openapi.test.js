import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { python, scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { PATIENCE_MS } from "../support/wait.js";
import { SEED, serveFor, totalOf } from "./support/index.js";

const CHECKS = [
  "not_a_server_error",
  "status_code_conformance",
  "content_type_conformance",
  "response_headers_conformance",
  "response_schema_conformance",
];

async function schemathesis({ url, tenant, credential }, ...selection) {
  const args = [
    ["run", `${url}/_local/openapi.json`, `--url=${url}`, "--max-redirects=0"],
    [`--header=Authorization: Bearer ${credential}`, `--header=X-Client-ID: ${tenant}`],
    [`--checks=${CHECKS}`, `--seed=${SEED}`, "--max-examples=15", "--generation-database=none"],
    ["--phases=examples,coverage,fuzzing", "--suppress-health-check=all", "--no-color"],
    selection,
  ];
  const options = { cwd: scratchDir(), env: {}, timeout: 10 * PATIENCE_MS };
  await run(join(dirname(python), "schemathesis"), args.flat(), options).catch((error) =>
    assert.fail(error.stdout + error.stderr),
  );
}

test("generated requests get no 5xx and no reply outside the OpenAPI description", async (t) => {
  const { admin, caller } = await serveFor(t);
  await caller.data("POST", "/api/units", { name: "North" });
  // Fault rules go last, as their very purpose is to make other routes fail.
  await schemathesis(admin, "--exclude-path=/_local/faults");
  await schemathesis(admin, "--include-path=/_local/faults");
  for (const outcome of ["allowed", "failed"]) {
    assert.ok((await totalOf(admin, `/_local/activity?outcome=${outcome}`)) > 20, outcome);
  }
});
