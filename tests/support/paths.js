import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const targetDir = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

/** The Python that scripts/test sets up, with the packages of tests/requirements.txt. */
export const python = join(targetDir, "venv/bin/python");

/** The folder of both binaries. Set TGM_BIN_DIR to test a release build or an installed package. */
export const binDir = resolve(process.env.TGM_BIN_DIR ?? join(targetDir, "debug"));

const scratchRoot = mkdtempSync(join(tmpdir(), "tgm-test-"));
process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true, maxRetries: 5 }));

/** A new empty folder, removed when this test file ends. */
export function scratchDir() {
  return mkdtempSync(join(scratchRoot, "d"));
}
