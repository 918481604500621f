import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { AxeBuilder } from "@axe-core/webdriverio";
import { targetDir } from "../../support/paths.js";
import { adminOf } from "../../support/tgmctl.js";
import { eventually } from "../../support/wait.js";
import { Desktop } from "./desktop.js";
import { Driver } from "./driver.js";
import { Scope } from "./locator.js";

const SCREENSHOTS = join(targetDir, "screenshots");

/** The real app on a desktop of its own. */
export class App extends Scope {
  #dots = 0;

  constructor(port, env, driver = new Driver(new Desktop())) {
    super(driver);
    this.desktop = this.driver.desktop;
    this.dataDir = join(this.desktop.home, "data");
    this.port = port;
    this.url = `http://127.0.0.1:${port}`;
    const uiDir = process.env.TGM_UI_DIR && resolve(process.env.TGM_UI_DIR);
    /** Added to the desktop's variables at each launch. `undefined` unsets one. */
    this.env = { TGM_DATA_DIR: this.dataDir, TGM_PORT: String(port), TGM_UI_DIR: uiDir, ...env };
  }

  /** The WebdriverIO session. It changes with each launch. */
  get browser() {
    return this.driver.browser;
  }

  async launch() {
    await this.driver.launch({ ...this.desktop.env, ...this.env });
    await this.button().waitFor();
  }

  quit() {
    return this.driver.quit();
  }

  /** kill -9 */
  kill() {
    return this.driver.kill();
  }

  /** Loads the page afresh, as a browser's Reload does. */
  async reload() {
    await this.browser.refresh();
    await this.button().waitFor();
  }

  async restart() {
    await this.quit();
    await this.launch();
  }

  /** Calls the app's own server from outside, as the tenant's admin. */
  admin(tenant) {
    return adminOf(this.url, this.dataDir, tenant);
  }

  /** Presses keys together: `press(Key.Control, "n")`. */
  press(...keys) {
    return this.driver.press(...keys);
  }

  /** Types into whatever has the focus. */
  async type(text) {
    for (const character of text) await this.press(character);
  }

  clipboard(target) {
    return this.desktop.clipboard(target);
  }

  /** All the text that the window shows. */
  content() {
    return this.browser.execute(() => document.body.innerText);
  }

  /**
   * Answers the native Open or Save dialog that the last click asked for. The path goes through
   * the clipboard, because GTK's completion can garble what is typed quickly.
   */
  async chooseFile(path) {
    await this.desktop.setClipboard(path);
    await this.#answerFileDialog(["ctrl+l", "ctrl+a", "ctrl+v"], "Return");
  }

  cancelFileDialog() {
    return this.#answerFileDialog([], "Escape");
  }

  async #answerFileDialog(keys, lastKey) {
    const dialogs = async () =>
      (await this.desktop.windowsOf(this.driver.pid)).filter((id) => id !== this.driver.windowId);
    const dialog = await eventually(async () => {
      const [id] = await dialogs();
      assert.ok(id, "no file dialog opened");
      return id;
    });
    const press = (key) => this.desktop.pressIn(dialog, key);
    const isOpen = async () => (await dialogs()).includes(dialog);
    const assertClosed = async () => assert.ok(!(await isOpen()), "it stayed open");
    for (const key of keys) await press(key);
    // GTK ignores Return until it has looked the path up, and gives no sign of when that is.
    await eventually(async () => {
      if (await isOpen()) await press(lastKey);
      await eventually(assertClosed, 2_000);
    });
  }

  size() {
    return this.browser.execute(() => [window.innerWidth, window.innerHeight]);
  }

  async resize(width, height) {
    await this.driver.resize(width, height);
    await eventually(async () => assert.deepEqual(await this.size(), [width, height]));
  }

  /** Switches the desktop to "light" or "dark" and waits for the window to follow. */
  async setTheme(theme) {
    await this.driver.setTheme(theme);
    const follows = (scheme) => matchMedia(`(prefers-color-scheme: ${scheme})`).matches;
    await eventually(async () => {
      assert.ok(await this.browser.execute(follows, theme), `the window is not ${theme}`);
    });
  }

  /** Waits for transitions to end and be painted, so that colours and positions are final. */
  async #settle() {
    const isStill = () =>
      document.getAnimations().every((each) => each.effect.getTiming().iterations === Infinity);
    await eventually(async () => assert.ok(await this.browser.execute(isStill)));
    await this.browser.executeAsync((done) => {
      requestAnimationFrame(() => requestAnimationFrame(() => done()));
    });
  }

  /** Asserts that axe finds nothing on the current screen in either theme, and ends in light. */
  async assertAccessible() {
    for (const theme of ["dark", "light"]) {
      await this.setTheme(theme);
      await this.#settle();
      const axe = new AxeBuilder({ client: this.browser }).setLegacyMode();
      const { violations } = await axe.analyze();
      const findings = violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${theme}: ${id}: ${node.html}\n${node.failureSummary}`),
      );
      assert.deepEqual(findings, []);
    }
  }

  /** Saves target/screenshots/NAME.png and returns its path. */
  async screenshot(name) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    const path = join(SCREENSHOTS, `${name.replace(/\W+/g, "-").slice(0, 100)}.png`);
    await this.#settle();
    await this.driver.savePicture(path);
    return path;
  }

  /** A picture of part of the window, as text that is equal for equal pixels. */
  async pixels(part) {
    await this.#settle();
    // The screen follows the page some frames later. Once it shows a new dot, it shows the rest.
    const shade = 1 + (this.#dots++ % 250);
    await this.browser.execute((colour) => {
      const dot = document.getElementById("dot") ?? document.createElement("i");
      dot.id = "dot";
      dot.style.cssText = `position:fixed;inset:0;width:2px;height:2px;z-index:2147483647;background:${colour}`;
      document.body.append(dot);
    }, `rgb(${shade}, 251, ${shade})`);
    await eventually(async () => {
      const corner = await this.#capture({ x: 0, y: 0, width: 1, height: 1 });
      assert.ok(corner.includes(Buffer.of(shade, 251, shade)), "the screen is behind the page");
    });
    return (await this.#capture(part)).toString("base64");
  }

  /** As a bitmap, which holds each pixel's colour as it is. */
  async #capture({ x, y, width, height }) {
    const path = join(this.desktop.home, "pixels.bmp");
    const part = ["--window", this.driver.windowId, "--geometry", `${width}x${height}+${x}+${y}`];
    await this.desktop.run("maim", "--hidecursor", "--format=bmp", ...part, path);
    return readFileSync(path);
  }

  async close() {
    await this.kill();
    await this.desktop.stop();
  }
}
