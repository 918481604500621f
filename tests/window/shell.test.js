import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { appBinary, eventually, windowTest } from "./support/index.js";
import { chooseFromMenu } from "./support/steps.js";

const logOf = (dataDir) => readFileSync(join(dataDir, "logs/tgm-tokens.log"), "utf8");

windowTest("the window itself", {}, async (app) => {
  const isDark = () =>
    app.browser.execute(
      () => getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] < 128,
    );
  const assertDark = (expected) => eventually(async () => assert.equal(await isDark(), expected));

  await app.step("a second launch on the same folder ends, and leaves the first", async () => {
    const { pid } = app.driver;
    await run(appBinary, [], { env: { ...app.desktop.env, ...app.env } });
    assert.equal(app.driver.pid, pid);
    await app.role("heading", "No tokens yet").waitFor();
  });

  async function assertExplained(dataDir, stderr) {
    const env = { ...app.desktop.env, ...app.env, TGM_DATA_DIR: dataDir };
    const ended = assert.rejects(run(appBinary, [], { env }), { code: 1, stderr });
    await app.desktop.pressIn(await app.desktop.windowNamed("could not start"), "Return");
    await ended;
  }

  await app.step("a data folder that cannot be made is explained on the screen", () =>
    assertExplained(join(appBinary, "data"), /could not start.*data/),
  );

  await app.step("so is a later failure, which the log has too", async () => {
    const dataDir = scratchDir();
    mkdirSync(join(dataDir, "window.lock"));
    await assertExplained(dataDir, /could not start.*window\.lock/);
    assert.match(logOf(dataDir), /Could not start.*window\.lock/);
  });

  await app.step("with no display, it points to tgmctl", async () => {
    const dataDir = scratchDir();
    const env = { ...app.desktop.env, TGM_DATA_DIR: dataDir, DISPLAY: undefined };
    const stderr = /^TGM Tokens could not start: there is no display.*tgmctl --help\n$/;
    await assert.rejects(run(appBinary, [], { env }), { code: 1, stderr });
    assert.match(logOf(dataDir), /no display/);
  });

  await app.step("the page can reach no network, not even its own server", async () => {
    const outcome = await app.browser.execute(
      (url) =>
        fetch(`${url}/_local/health`, { mode: "no-cors" }).then(
          () => "reached",
          () => "blocked",
        ),
      app.url,
    );
    assert.equal(outcome, "blocked");
  });

  await app.step("the theme follows the system", async () => {
    await app.setTheme("dark");
    await assertDark(true);
    await app.setTheme("light");
    await assertDark(false);
  });

  await app.step("a chosen theme and the window's size are remembered", async () => {
    await app.button("Appearance").click();
    await app.radio("Dark").click();
    await assertDark(true);
    await app.button("Close").click();
    await app.resize(1100, 680);
    await app.restart();
    await assertDark(true);
    await eventually(async () => assert.deepEqual(await app.size(), [1100, 680]));
  });
});

const seed = (admin) => admin.createToken({ name: "ERP sync" });

windowTest("a name typed without an extension", { seed }, async (app) => {
  const typed = join(app.desktop.home, "review");
  const file = `${typed}.csv`;
  async function exportList() {
    await chooseFromMenu(app, "Import or export", /^Export the list/);
    await app.chooseFile(typed);
  }
  async function answer(...keys) {
    await app.desktop.pressIn(await app.desktop.windowNamed("Replace the file"), ...keys);
  }

  await app.step("gets the right one", async () => {
    await exportList();
    await app.text(`Saved ${file}`).waitFor();
    assert.match(readFileSync(file, "utf8"), /ERP sync/);
    assert.ok(!existsSync(typed));
  });

  await app.step("replaces a file of that name only after a question", async () => {
    writeFileSync(file, "last year");
    // With only one name to offer, GTK completes it, and then asks for itself.
    writeFileSync(`${typed}-old.csv`, "");
    await exportList();
    await answer("Return");
    await app.desktop.windowNamed("Export the token list");
    await app.chooseFile(typed);
    await app.desktop.windowNamed("Replace the file");
    assert.equal(readFileSync(file, "utf8"), "last year");
    await answer("Tab", "Return");
    await eventually(() => assert.match(readFileSync(file, "utf8"), /ERP sync/));
  });
});
