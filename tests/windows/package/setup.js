import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root, targetDir } from "../../support/paths.js";

export const [, VERSION] = readFileSync(join(root, "Cargo.toml"), "utf8").match(
  /^version = "(.+)"$/m,
);

/** What `scripts/package --windows` makes. */
export const SETUP = join(targetDir, `packages/tgm-tokens_${VERSION}_x64-setup.exe`);
