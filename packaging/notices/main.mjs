// Usage: node main.mjs TARGET FILE [RUSTC]

import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { notices } from "./notices.mjs";

const [target, file, rustc] = process.argv.slice(2);
try {
  writeFileSync(file, notices(fileURLToPath(new URL("../..", import.meta.url)), target, rustc));
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
