import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { remote } from "webdriverio";
import { Background, freePort } from "../../support/process.js";
import { eventually, PATIENCE_MS } from "../../support/wait.js";
import { Driver } from "./driver.js";
import { IPC_HOST, PAGE_HOST, Relay, standInForTauri } from "./relay.js";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-dev-shm-usage",
  "--window-size=1400,1000",
  // Chromium will not start as root with its sandbox.
  ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
];

/**
 * Draws the UI in Chromium, the engine of WebView2. The app runs too, with an empty page in its own
 * window, and answers the commands. That needs a debug build.
 */
export class ChromiumDriver extends Driver {
  #relay;
  #chromedriver;
  #hasSession = false;

  get output() {
    return `${super.output}${this.#chromedriver?.stderr ?? ""}${this.#relay?.failure ?? ""}`;
  }

  async launch(env) {
    const emptyUi = join(this.desktop.home, "empty-ui");
    mkdirSync(emptyUi, { recursive: true });
    writeFileSync(join(emptyUi, "index.html"), "<!doctype html><title>Relay</title>");
    await super.launch({ ...env, TGM_UI_DIR: emptyUi });
    const webview = this.browser;
    await eventually(() => webview.execute(() => window.__TAURI_INTERNALS__.invoke.length));
    this.#relay = new Relay();
    await this.#startChromium(env, await this.#relay.start(webview));

    const source = `(${standInForTauri})(${JSON.stringify(IPC_HOST)})`;
    await this.devTools("Page.addScriptToEvaluateOnNewDocument", { source });
    await this.resize(1280, 800);
    await this.setTheme("light");
    await this.browser.navigateTo(`http://${PAGE_HOST}/`);
  }

  async #startChromium(env, relayPort) {
    const port = await freePort();
    const hosts = [PAGE_HOST, IPC_HOST].map((host) => `MAP ${host} 127.0.0.1:${relayPort}`);
    const args = [
      ...FLAGS,
      `--user-data-dir=${join(this.desktop.home, `chromium-${port}`)}`,
      `--host-resolver-rules=${hosts.join(", ")}, MAP * ~NOTFOUND`,
    ];
    this.#chromedriver = new Background("chromedriver", [`--port=${port}`], { env });
    await this.#chromedriver.printed(/started successfully/);
    this.browser = await remote({
      hostname: "127.0.0.1",
      port,
      logLevel: "silent",
      connectionRetryCount: 0,
      connectionRetryTimeout: 2 * PATIENCE_MS,
      capabilities: {
        browserName: "chrome",
        "goog:chromeOptions": { args },
        "goog:loggingPrefs": { browser: "WARNING" },
        "wdio:enforceWebDriverClassic": true,
      },
    });
    this.#hasSession = true;
  }

  devTools(command, parameters) {
    return this.browser.sendCommandAndGetResult(command, parameters);
  }

  async resize(width, height) {
    const size = { width, height, deviceScaleFactor: 1, mobile: false };
    await this.devTools("Emulation.setDeviceMetricsOverride", size);
  }

  /** `isForced` is a contrast theme of Windows. */
  async setTheme(theme, isForced = false) {
    const features = [
      { name: "prefers-color-scheme", value: theme },
      { name: "forced-colors", value: isForced ? "active" : "none" },
    ];
    await this.devTools("Emulation.setEmulatedMedia", { features });
  }

  async savePicture(path) {
    writeFileSync(path, await this.browser.takeScreenshot(), "base64");
  }

  /** The warnings and errors in the page's console since the last call. */
  async complaints() {
    return (await this.browser.getLogs("browser")).map(({ message }) => message);
  }

  async quit() {
    await super.quit();
    await this.#stopChromium();
  }

  async kill() {
    await this.#stopChromium();
    await super.kill();
  }

  async #stopChromium() {
    this.#relay?.stop();
    // A browser that has crashed has no session to end.
    if (this.#hasSession) await this.browser.deleteSession().catch(() => {});
    this.#hasSession = false;
    await this.#chromedriver?.stop();
  }
}
