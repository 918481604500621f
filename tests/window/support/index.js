import { test } from "node:test";
import { freePort } from "../../support/process.js";
import { createTenants, serve, TENANT } from "../../support/tgmctl.js";
import { App } from "./app.js";
import { ChromiumDriver } from "./chromium.js";
import { Desktop } from "./desktop.js";
import { Driver } from "./driver.js";
import { WaylandDesktop } from "./wayland.js";

export { Key } from "webdriverio";
export { inDays, permissions } from "../../support/api.js";
export { serve, TENANT, tgmctl } from "../../support/tgmctl.js";
export { eventually } from "../../support/wait.js";
export { appBinary } from "./driver.js";

const PLATFORMS = {
  x11: () => new Driver(new Desktop()),
  wayland: () => new Driver(new WaylandDesktop()),
  chromium: () => new ChromiumDriver(new Desktop()),
};

/**
 * Opens the app. The caller closes it; tests use `windowTest`, which does.
 *
 * - `tenants`: created first. `[]` gives a first launch.
 * - `seed(admin, server)`: fills the data folder through `tgmctl serve`. Its result is `app.seeded`.
 * - `prepare(app)`: runs last before the launch, to take the port or change `app.env`, say.
 * - `keyring`: whether the desktop has an unlocked gnome-keyring.
 * - `platform`: "x11", "wayland" or "chromium". The default is `TGM_TEST_PLATFORM`, or else "x11".
 */
export async function openApp(options = {}) {
  const { tenants = [TENANT], seed, prepare, keyring = false, theme = "light", env } = options;
  const { platform = process.env.TGM_TEST_PLATFORM || "x11" } = options;
  const app = new App(await freePort(), env, PLATFORMS[platform]());
  try {
    await app.desktop.start(theme);
    if (keyring) await app.desktop.startKeyring();
    await createTenants(app.dataDir, tenants);
    if (seed) {
      const server = await serve({ dataDir: app.dataDir, tenants: [] });
      try {
        app.seeded = await seed(await server.admin(tenants[0]), server);
      } finally {
        await server.stop();
      }
    }
    await prepare?.(app);
    await app.launch();
    return app;
  } catch (error) {
    console.error(app.driver.output);
    await app.close();
    throw error;
  }
}

async function reportingFailure(app, t, body) {
  try {
    await body();
  } catch (error) {
    t.diagnostic(`screenshot: ${await app.screenshot(`failed ${t.name}`).catch(String)}`);
    t.diagnostic(`the app printed: ${app.driver.output.slice(-2000)}`);
    throw error;
  }
}

/**
 * A test with a window of its own, opened with the options of `openApp`:
 * `windowTest("name", {}, async (app, t) => { … })`.
 *
 * `await app.step("name", async () => { … })` is a subtest in the same window. Each step builds on
 * the last, so the rest are skipped once one fails. A failure leaves a screenshot.
 */
export function windowTest(name, options, body) {
  test(name, async (t) => {
    const app = await openApp(options);
    t.after(() => app.close());
    let broken = false;
    app.step = (title, step) =>
      t.test(title, { skip: broken && "an earlier step failed" }, async (subtest) => {
        broken = true;
        await reportingFailure(app, subtest, step);
        broken = false;
      });
    await reportingFailure(app, t, () => body(app, t));
  });
}
