import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { remote } from "webdriverio";
import { binDir } from "../../support/paths.js";
import { Background, freePort } from "../../support/process.js";
import { eventually, PATIENCE_MS } from "../../support/wait.js";

export const appBinary = join(binDir, "tgm-tokens");

function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

/** Starts and ends the app's process under WebKitWebDriver. */
export class Driver {
  #runs = [];

  constructor(desktop) {
    this.desktop = desktop;
  }

  /** All that the app has printed, over every launch. */
  get output() {
    return this.#runs.map((run) => run.stdout + run.stderr).join("");
  }

  async launch(env) {
    const port = await freePort();
    const server = new Background("WebKitWebDriver", [`--port=${port}`], {
      cwd: this.desktop.home,
      env: { ...env, TAURI_WEBVIEW_AUTOMATION: "true" },
    });
    this.#runs.push(server);
    await eventually(async () => (await fetch(`http://127.0.0.1:${port}/status`)).text());
    this.browser = await remote({
      hostname: "127.0.0.1",
      port,
      logLevel: "silent",
      connectionRetryCount: 0,
      connectionRetryTimeout: 2 * PATIENCE_MS,
      capabilities: {
        "webkitgtk:browserOptions": { binary: appBinary, args: [] },
        "wdio:enforceWebDriverClassic": true,
      },
    });
    this.windowId = await eventually(async () => {
      const [id] = await this.desktop.windowsOf(this.pid);
      assert.ok(id, "the app shows no window");
      return id;
    });
  }

  /** The app's process id, while it runs. */
  get pid() {
    const server = this.#runs.at(-1)?.pid;
    if (!isRunning(server)) return undefined;
    const children = readFileSync(`/proc/${server}/task/${server}/children`, "utf8");
    return children.split(" ").filter(Boolean).map(Number).find(isRunning);
  }

  /** Presses keys together and releases them. */
  async press(...keys) {
    const keyboard = this.browser.action("key");
    for (const key of keys) keyboard.down(key);
    for (const key of keys.toReversed()) keyboard.up(key);
    await keyboard.perform();
  }

  askToClose() {
    return this.desktop.closeWindow(this.windowId);
  }

  async resize(width, height) {
    await this.desktop.run("xdotool", "windowsize", this.windowId, width, height);
  }

  async setTheme(theme) {
    this.desktop.setTheme(theme);
  }

  /** WebDriver's own screenshot waits for a next frame, which a still page may never draw. */
  async savePicture(path) {
    await this.desktop.savePicture(this.windowId, path);
  }

  async quit() {
    await this.askToClose();
    await this.#ended();
  }

  async kill() {
    const { pid } = this;
    if (pid) process.kill(pid, "SIGKILL");
    await this.#ended();
  }

  async #ended() {
    await eventually(() => assert.equal(this.pid, undefined, "the app is still running"));
    await this.#runs.at(-1)?.stop();
  }
}
