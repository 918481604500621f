import { readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { binDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { isQuick } from "./options.js";
import { median } from "./sampling.js";

export const count = (number) => Math.round(number).toLocaleString("en-US");
export const rate = (perSecond) => `${count(perSecond)} requests/s`;
export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 1)} ×`;
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

export function duration(ms) {
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 10 ? 2 : 0)} ms`;
}

/** A row for a time that has a limit. */
export function within(figure, ms, limitMs) {
  const limit = limitMs >= 1000 ? `${limitMs / 1000} s` : `${limitMs} ms`;
  return { figure, measured: duration(ms), required: `within ${limit}`, isMet: ms <= limitMs };
}

/** A row for the median of several key presses. */
export function ofPresses(figure, samples, limitMs) {
  const row = within(figure, median(samples), limitMs);
  return { ...row, measured: `${row.measured} (slowest ${duration(Math.max(...samples))})` };
}

/** A row for a ratio that has a floor, and perhaps an aim beyond it. */
export function atLeast(figure, ratio, floor, aim) {
  const required = `at least ${floor} ×${aim ? `; the aim is ${aim} ×` : ""}`;
  return { figure, measured: times(ratio), required, isMet: ratio >= floor };
}

export function tableOf(rows) {
  const cells = rows.map((row) => [row.figure, row.measured]);
  const lines = [["Figure", "Measured"], ["---", "---"], ...cells];
  return lines.map((line) => `| ${line.join(" | ")} |`).join("\n");
}

export async function describeRun(args) {
  const version = (await run(join(binDir, "tgmctl"), ["--version"])).trim();
  const system = readFileSync("/etc/os-release", "utf8").match(/^PRETTY_NAME="(.*)"/m)?.[1];
  const hardware = `${availableParallelism()} cores (${cpus()[0].model.trim()})`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const warning = isQuick ? " A quick run: sizes are reduced and the figures mean nothing." : "";
  const command = ["scripts/bench", ...args].join(" ");
  return `\`${command}\`, ${version}, on ${hardware} with ${memory}, ${system}.${warning}`;
}
