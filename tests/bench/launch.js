import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Api } from "../support/api.js";
import { binDir } from "../support/paths.js";
import { PATIENCE_MS } from "../support/wait.js";

export const LAUNCHES = 15;

/** Milliseconds from starting `tgmctl serve` until it has answered `caller`'s first read. */
export async function timeLaunch(dataDir, { tenant, credential }, path) {
  const args = ["serve", "--listen", "127.0.0.1:0", "--data-dir", dataDir];
  const start = performance.now();
  const child = spawn(join(binDir, "tgmctl"), args, { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "exit");
  try {
    const [line] = await once(child.stdout, "data", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const [url] = String(line).match(/http:\S+/);
    assert.equal(await new Api(url, tenant, credential).status("GET", path), 200);
    return performance.now() - start;
  } finally {
    child.kill();
    await ended;
  }
}
