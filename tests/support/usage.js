import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const MIB = 1024 * 1024;

/** The resident memory of a process on Linux, in bytes: now, and at its peak. */
export function memoryOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const bytes = (name) => 1024 * Number(status.match(new RegExp(`${name}:\\s+(\\d+)`))[1]);
  return { now: bytes("VmRSS"), peak: bytes("VmHWM") };
}

/** The path of every file in a folder, at any depth. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).sort();
}

export function bytesIn(folder) {
  return filesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0);
}
