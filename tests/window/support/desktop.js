import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchDir } from "../../support/paths.js";
import { Background, run } from "../../support/process.js";
import { eventually } from "../../support/wait.js";

const BUS_CONFIG = fileURLToPath(new URL("session-bus.conf", import.meta.url));
const LOGIN_KEYRING = "/org/freedesktop/secrets/collection/login";

/** A private X11 desktop: home folder, display, window manager, session bus and clipboard. */
export class Desktop {
  home = scratchDir();
  #services = [];
  #settings;

  /**
   * The desktop's environment. Only PATH is inherited, to keep tests off the developer's desktop.
   */
  env = {
    PATH: process.env.PATH,
    HOME: this.home,
    XDG_RUNTIME_DIR: join(this.home, "run"),
    LANG: "C.UTF-8",
    TZ: "UTC",
    NO_AT_BRIDGE: "1",
    GSETTINGS_BACKEND: "memory",
  };

  async start(theme) {
    mkdirSync(this.env.XDG_RUNTIME_DIR, { mode: 0o700 });
    const bus = this.service("dbus-daemon", [`--config-file=${BUS_CONFIG}`, "--print-address"]);
    this.env.DBUS_SESSION_BUS_ADDRESS = (await bus.printed(/^(.+)\n/))[1];
    await this.startDisplay(theme);
  }

  async startDisplay(theme) {
    const screen = ["-screen", "0", "1600x1100x24", "-nolisten", "tcp", "-noreset"];
    const display = this.service("Xvfb", ["-displayfd", "1", ...screen]);
    this.env.DISPLAY = `:${(await display.printed(/^(\d+)\n/))[1]}`;
    this.setTheme(theme);
    this.#settings = this.service("xsettingsd", []);
    await this.service("openbox", ["--sm-disable", "--startup", "echo ready"]).printed(/ready/);
  }

  async stop() {
    for (const service of this.#services.splice(0).reverse()) await service.stop();
  }

  /** Starts a program that runs until the desktop stops. */
  service(command, args, input, options) {
    const service = new Background(command, args, { env: this.env, input, ...options });
    this.#services.push(service);
    return service;
  }

  /** Runs a program on this desktop and returns what it printed. */
  run(command, ...args) {
    return run(command, args.map(String), { env: this.env });
  }

  setTheme(theme) {
    const name = theme === "dark" ? "Adwaita-dark" : "Adwaita";
    const settings = `Net/ThemeName "${name}"\nGtk/EnableAnimations 0\n`;
    writeFileSync(join(this.home, ".xsettingsd"), settings);
    this.#settings?.signal("SIGHUP");
  }

  /** Starts a real, unlocked gnome-keyring. */
  async startKeyring() {
    const args = ["--foreground", "--unlock", "--components=secrets"];
    this.service("gnome-keyring-daemon", args, "password");
    await eventually(async () => {
      assert.match(await this.#secretService("ReadAlias", "string:default"), /collection\/login/);
    });
  }

  /** Starts dunst, a real notification server that reads markup. */
  async startNotifications() {
    const config = join(this.home, "dunstrc");
    writeFileSync(config, "[global]\nmarkup = full\n");
    this.service("dunst", ["-config", config]);
    await eventually(() => this.run("dunstctl", "count"));
  }

  /** Closes the notifications on show, and gives every one so far. */
  async notifications() {
    await this.run("dunstctl", "close-all");
    const [shown] = JSON.parse(await this.run("dunstctl", "history")).data;
    return shown.map(({ summary, body }) => ({ title: summary.data, body: body.data }));
  }

  async lockKeyring() {
    await this.#secretService("Lock", `array:objpath:${LOGIN_KEYRING}`);
  }

  #secretService(method, argument) {
    const service = ["--dest=org.freedesktop.secrets", "/org/freedesktop/secrets"];
    const call = [`org.freedesktop.Secret.Service.${method}`, argument];
    return this.run("dbus-send", "--print-reply", ...service, ...call);
  }

  /** What another program would paste, or "" for an empty clipboard. `TARGETS` lists the formats. */
  async clipboard(target = "UTF8_STRING") {
    try {
      return await this.run("xclip", "-out", "-selection", "clipboard", "-target", target);
    } catch (error) {
      if (/not available|no owner/i.test(error.stderr)) return "";
      throw error;
    }
  }

  /** Copies text as another program would. */
  async setClipboard(text) {
    this.service("xclip", ["-quiet", "-selection", "clipboard"], text);
    await eventually(async () => assert.equal(await this.clipboard(), text));
  }

  /** Does what the window's close button does. A simulated Alt+F4 is lost now and then. */
  closeWindow(id) {
    return this.run("wmctrl", "-i", "-c", id);
  }

  savePicture(windowId, path) {
    return this.run("maim", "--hidecursor", "--window", windowId, path);
  }

  /** Presses real keys in a window, by xdotool's names, such as "ctrl+r". */
  pressIn(windowId, ...keys) {
    return this.run("xdotool", "windowactivate", "--sync", windowId, "key", ...keys);
  }

  /** Waits for a window whose title matches, and gives its id. */
  windowNamed(pattern) {
    return eventually(async () => {
      const found = await this.run("xdotool", "search", "--onlyvisible", "--name", pattern);
      return found.split("\n")[0];
    });
  }

  /** The ids of a process's visible windows. */
  async windowsOf(pid) {
    const found = await this.run("xdotool", "search", "--onlyvisible", "--pid", pid).catch(
      () => "",
    );
    return found.split("\n").filter(Boolean);
  }
}
