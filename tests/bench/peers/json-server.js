import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDir, targetDir } from "../../support/paths.js";
import { Background, freePort, run } from "../../support/process.js";
import { eventually } from "../../support/wait.js";
import { inspections, PAGE_SIZE, SMALL_TABLE } from "../records.js";

const BINARY = join(targetDir, "bench/node_modules/.bin/json-server");

/** With no log, and no authorisation, which it does not have. */
export async function startJsonServer() {
  const [cwd, port] = [scratchDir(), await freePort()];
  const records = inspections(SMALL_TABLE).map((record, index) => ({ id: index + 1, ...record }));
  writeFileSync(join(cwd, "db.json"), JSON.stringify({ inspections: records }));
  const args = ["db.json", "--quiet", "--host=127.0.0.1", `--port=${port}`];
  const child = new Background(BINARY, args, { cwd });
  const url = `http://127.0.0.1:${port}/inspections?_page=1&_limit=${PAGE_SIZE}`;
  const reply = await eventually(() => fetch(url));
  assert.deepEqual(await reply.json(), records.slice(0, PAGE_SIZE));
  return {
    name: `json-server ${(await run(BINARY, ["--version"])).trim()}`,
    read: { url },
    stop: () => child.stop(),
  };
}
