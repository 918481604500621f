import { execFile, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { eventually, PATIENCE_MS } from "./wait.js";

const running = new Set();
process.prependListener("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

/** Runs a command to its end and returns what it printed. Throws if it fails. */
export async function run(command, args, options = {}) {
  const defaults = { timeout: PATIENCE_MS, maxBuffer: 1 << 28 };
  const { stdout } = await promisify(execFile)(command, args, { ...defaults, ...options });
  return stdout;
}

/** A process that runs beside a test and never outlives it. */
export class Background {
  stdout = "";
  stderr = "";
  #child;
  #ended;

  constructor(command, args, { input = "", ...options } = {}) {
    const child = spawn(command, args, options);
    this.#child = child;
    this.pid = child.pid;
    running.add(child);
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        this[stream] += text;
      });
    }
    child.stdin.on("error", () => {}).end(input);
    this.#ended = once(child, "exit")
      .then(([code]) => code)
      .catch((error) => {
        this.stderr += error.message;
      })
      .finally(() => running.delete(child));
  }

  /** Waits for standard output to match, and returns the match. */
  async printed(pattern) {
    const match = await eventually(() => {
      const found = this.stdout.match(pattern);
      if (found || !running.has(this.#child)) return found;
      throw this.#silent(pattern);
    });
    if (!match) throw this.#silent(pattern);
    return match;
  }

  #silent(pattern) {
    return new Error(`${this.#child.spawnfile} did not print ${pattern}:\n${this.stderr}`);
  }

  signal(name) {
    this.#child.kill(name);
  }

  /** Ends the process and returns its exit code. */
  async stop(signal = "SIGTERM") {
    this.signal(signal);
    const overdue = setTimeout(() => this.signal("SIGKILL"), PATIENCE_MS);
    const code = await this.#ended;
    clearTimeout(overdue);
    // A grandchild may hold the pipes open, and they must not keep the test file alive.
    this.#child.stdout.unref();
    this.#child.stderr.unref();
    return code;
  }
}

/** A free port below the range that the system hands out, so it stays free across a restart. */
export function freePort() {
  return eventually(async () => {
    const port = randomInt(10_000, 32_000);
    const probe = createServer().listen(port, "127.0.0.1");
    await once(probe, "listening");
    await once(probe.close(), "close");
    return port;
  });
}
