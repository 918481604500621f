import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { binDir, scratchDir } from "../support/paths.js";
import { PATIENCE_MS } from "../support/wait.js";
import { fakeJwt } from "../window/remote/mock-server.js";

export const JWT = fakeJwt();

/**
 * A `tgmctl` with a data folder of its own, no keyring and no proxy variable but those given.
 * It asserts the exit code and that no secret was printed, and gives all that was.
 */
export function newTgmctl() {
  const folder = scratchDir();
  const base = { PATH: process.env.PATH, TGM_DATA_DIR: join(folder, "data"), TGM_JWT: JWT };
  return async (expected, args, variables = {}) => {
    const options = { env: { ...base, ...variables }, cwd: folder, timeout: PATIENCE_MS };
    const [code, printed] = await new Promise((resolve) => {
      const child = execFile(join(binDir, "tgmctl"), args, options, (_, stdout, stderr) =>
        resolve([child.exitCode, stdout + stderr]),
      );
      child.stdin.end();
    });
    assert.equal(code, expected, printed);
    for (const secret of [JWT, variables.TGM_PROXY_PASSWORD, variables.TGM_CERT_PASSWORD]) {
      assert.ok(!secret || !printed.includes(secret), printed);
    }
    return printed;
  };
}
