import assert from "node:assert/strict";
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "../../support/wait.js";
import { Desktop } from "./desktop.js";

const NOBODY = 65534;
const CONFIG = `output HEADLESS-1 resolution 1280x800
xwayland disable
default_border none
swaybg_command -
`;
const AN_HOUR_MS = "3600000";

/** A private desktop under sway, with no X server to fall back on. */
export class WaylandDesktop extends Desktop {
  #folder;

  async startDisplay() {
    // sway refuses to run as root, so it needs a folder that another user can reach.
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    const folder = mkdtempSync(join(tmpdir(), "tgm-sway-"));
    this.#folder = folder;
    const config = join(folder, "config");
    writeFileSync(config, CONFIG);
    if (user.uid) for (const path of [folder, config]) chownSync(path, user.uid, user.gid);
    const env = {
      PATH: this.env.PATH,
      XDG_RUNTIME_DIR: folder,
      WLR_BACKENDS: "headless",
      WLR_RENDERER: "pixman",
      WLR_LIBINPUT_NO_DEVICES: "1",
    };
    const sway = this.service("sway", ["--config", config], "", { env, cwd: folder, ...user });
    const socket = (pattern) =>
      eventually(() => {
        const name = readdirSync(folder).find((each) => pattern.test(each));
        assert.ok(name, `sway did not start: ${sway.stderr}`);
        return join(folder, name);
      });
    this.env.WAYLAND_DISPLAY = await socket(/^wayland-\d+$/);
    this.env.SWAYSOCK = await socket(/^sway-ipc/);
    await eventually(() => this.#ask("get_version"));
    // A seat without a keyboard gives no window the focus.
    this.service("wtype", ["-s", AN_HOUR_MS]);
    await eventually(async () => assert.notDeepEqual(await this.#ask("get_inputs"), []));
  }

  async stop() {
    await super.stop();
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }

  async #ask(question) {
    return JSON.parse(await this.run("swaymsg", "--raw", "--type", question));
  }

  async clipboard(type = "text") {
    try {
      return await this.run("wl-paste", "--no-newline", "--type", type);
    } catch (error) {
      if (/No selection|Nothing is copied/.test(error.stderr)) return "";
      throw error;
    }
  }

  async setClipboard(text) {
    this.service("wl-copy", ["--foreground"], text);
    await eventually(async () => assert.equal(await this.clipboard(), text));
  }

  async windowsOf(pid) {
    const all = (node) => [node, ...[...node.nodes, ...node.floating_nodes].flatMap(all)];
    const windows = all(await this.#ask("get_tree")).filter((node) => node.visible);
    return windows.filter((node) => node.pid === pid).map((node) => node.id);
  }

  closeWindow(id) {
    return this.run("swaymsg", `[con_id=${id}] kill`);
  }

  /** The one window fills the screen. */
  savePicture(_windowId, path) {
    return this.run("grim", path);
  }
}
