import assert from "node:assert/strict";
import { join } from "node:path";
import { run } from "../support/process.js";
import { appBinary, eventually, windowTest } from "./support/index.js";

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

  await app.step("a data folder that cannot be made is explained on the screen", async () => {
    const env = { ...app.desktop.env, TGM_DATA_DIR: join(appBinary, "data") };
    const ended = assert.rejects(run(appBinary, [], { env }), {
      code: 1,
      stderr: /could not start.*data/,
    });
    const find = ["search", "--sync", "--onlyvisible", "--name", "could not start"];
    await app.desktop.run(
      "xdotool",
      ...find,
      "windowactivate",
      "--sync",
      "key",
      "--window",
      "0",
      "Return",
    );
    await ended;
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
