import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, scratchDir } from "../../support/paths.js";
import { Background } from "../../support/process.js";
import { PATIENCE_MS } from "../../support/wait.js";

const TYPES = { 1: "REG_SZ", 2: "REG_EXPAND_SZ", 3: "REG_BINARY" };

/** A new Wine prefix: a computer with one user, and with no WebView2. */
export class Prefix {
  #folder = scratchDir();
  #env = {
    HOME: scratchDir(),
    PATH: process.env.PATH,
    LC_ALL: "C.UTF-8",
    WINEPREFIX: this.#folder,
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree,mshtml=",
  };

  /** The server is kept running, or each command would wait for Wine to start again. */
  async boot() {
    const script = `set -e; source scripts/lib/setup.sh; source scripts/lib/windows.sh
      use_wine "$WINEPREFIX"; wineserver --wait; wineserver --persistent=60; wine wineboot`;
    // Wine's services would hold a pipe open.
    const shell = spawn("bash", ["-c", script], { cwd: root, env: this.#env, stdio: "ignore" });
    const [code] = await once(shell, "exit");
    if (code !== 0) throw new Error(`the Wine prefix could not be made: exit code ${code}`);
  }

  /** Ends the programs of this prefix, and of no other. */
  shutDown() {
    for (const flag of ["--kill", "--wait"]) spawnSync("wineserver", [flag], { env: this.#env });
  }

  /** Where a path on drive C is, outside Wine. */
  file(path) {
    return join(this.#folder, "drive_c", path.replace(/^C:/, "").replaceAll("\\", "/"));
  }

  /** Runs a program, and returns `{ code, stdout, stderr }` whatever the code. */
  async attempt(args, env = {}) {
    // Files, because Wine's desktop process may outlive the program and hold a pipe open.
    const folder = scratchDir();
    const paths = ["stdout", "stderr"].map((name) => join(folder, name));
    const files = paths.map((path) => openSync(path, "w"));
    const child = spawn("wine", args, {
      env: { ...this.#env, ...env },
      cwd: this.file("C:"),
      stdio: ["ignore", ...files],
      timeout: 4 * PATIENCE_MS,
      killSignal: "SIGKILL",
    });
    const [code] = await once(child, "exit");
    for (const file of files) closeSync(file);
    const [stdout, stderr] = paths.map((path) => readFileSync(path, "utf8"));
    return { code, stdout, stderr };
  }

  /** Runs a program that must succeed, and returns what it printed. */
  async run(...args) {
    const { code, stdout, stderr } = await this.attempt(args);
    if (code !== 0) throw new Error(`${args.join(" ")} exited with ${code}:\n${stderr}`);
    return stdout.trimEnd();
  }

  start(...args) {
    return new Background("wine", args, { env: this.#env, cwd: this.file("C:") });
  }

  /** Runs a line from a batch file, where Wine adds no quotes of its own. */
  batch(line, env) {
    writeFileSync(this.file("C:\\line.cmd"), `@${line}\r\n@exit %errorlevel%\r\n`);
    return this.attempt(["cmd", "/c", "C:\\line.cmd"], env);
  }

  /** A key's text values by name, each as `{ type, text }`. Undefined if there is no such key. */
  async values(key) {
    const { code } = await this.attempt(["reg", "export", key, "C:\\out.reg", "/y"]);
    if (code !== 0) return undefined;
    const exported = readFileSync(this.file("C:\\out.reg"), "utf16le").replace(/\\\r\n +/g, "");
    const values = {};
    for (const [, name, text] of exported.matchAll(/^"(\w+)"="(.*)"$/gm)) {
      values[name] = { type: "REG_SZ", text: text.replace(/\\(.)/g, "$1") };
    }
    for (const [, name, type = 3, bytes] of exported.matchAll(
      /^"(\w+)"=hex(?:\((\d)\))?:(.*)$/gm,
    )) {
      const text = Buffer.from(bytes.replaceAll(",", ""), "hex").toString("utf16le");
      values[name] = { type: TYPES[type], text: text.replace(/\0$/, "") };
    }
    return values;
  }

  /** Applies the lines of a .reg file. */
  async editRegistry(...lines) {
    const text = ["\ufeffWindows Registry Editor Version 5.00", "", ...lines, ""].join("\r\n");
    writeFileSync(this.file("C:\\in.reg"), text, "utf16le");
    await this.run("reg", "import", "C:\\in.reg");
  }

  async userPath() {
    return (await this.values("HKCU\\Environment")).Path;
  }

  /** Takes `{ type, text }`, or undefined for no value. */
  setUserPath(value) {
    const number = Object.keys(TYPES).find((key) => TYPES[key] === value?.type);
    const bytes = Buffer.from(`${value?.text}\0`, "utf16le").toString("hex").match(/../g);
    const data = value ? `hex(${number}):${bytes.join(",")}` : "-";
    return this.editRegistry("[HKEY_CURRENT_USER\\Environment]", `"Path"=${data}`);
  }
}
