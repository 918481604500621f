import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../daily/targets.js";
import { MockServer } from "../remote/mock-server.js";
import { assertNowhere } from "../remote/steps.js";
import { eventually, TENANT, windowTest } from "../support/index.js";
import {
  askToClose,
  chooseFromMenu,
  closeReveal,
  copyToken,
  draftToken,
  openToken,
  revealOf,
  TOKEN_VALUE,
} from "../support/steps.js";

const keptChanges = (app) =>
  app.browser.execute(() => window.__TAURI_INTERNALS__.invoke("kept_changes"));

async function assertNothingKept(app) {
  await eventually(async () => assert.deepEqual(await keptChanges(app), []));
}

async function assertGuarded(app, loss) {
  await askToClose(app);
  await app.alertDialog("Quit TGM Tokens?").waitForText(loss);
  await app.button("Stay").click();
}

windowTest("a reload loses no value", {}, async (app) => {
  const mock = await MockServer.start("ERP sync", "Gateway");
  await connect(app, { baseUrl: mock.url });
  const values = [];
  const takeWrites = () =>
    mock.calls
      .splice(0)
      .map(({ method }) => method)
      .filter((method) => method !== "GET");

  async function copyLastValue() {
    assert.equal(await copyToken(app), mock.lastValue);
    values.push(mock.lastValue);
  }

  await app.step("a created value comes back, still guarded, until it is closed", async () => {
    await draftToken(app, "First", "unit read");
    await app.button("Create token").click();
    await revealOf(app).waitFor();
    await app.reload();
    await app.reload();
    await app.dialog("First is ready").waitForText(/Acme\s+· Staging/);
    await assertGuarded(app, /cannot be shown again/);
    await copyLastValue();
    await closeReveal(app);
    await assertNothingKept(app);
    assert.deepEqual(takeWrites(), ["POST"]);
  });

  await app.step("a value that arrives after the reload is shown, and asked for once", async () => {
    const release = mock.hold(({ method }) => method === "POST");
    await openToken(app, "Gateway");
    await chooseFromMenu(app, "More", "Regenerate…");
    await app.button("Regenerate token").click();
    await eventually(() => assert.equal(mock.writes.length, 1));
    await app.reload();
    await app.dialog("A change is still on its way").waitFor();
    await assertGuarded(app, /on its way/);
    release();
    await copyLastValue();
    await closeReveal(app);
    assert.deepEqual(takeWrites(), ["POST"]);
  });

  await app.step("two values that were on their way are both shown", async () => {
    const release = mock.hold(({ method }) => method === "POST");
    const issued = {};
    await draftToken(app, "Second", "unit read");
    await app.button("Create token").click();
    await eventually(() => assert.equal(mock.writes.length, 1));
    issued.Second = mock.lastValue;
    await app.reload();
    await app.dialog("A change is still on its way").waitFor();
    await app.screenshot("change on its way");
    await app.button("Hide").click();
    await openToken(app, "Gateway");
    await chooseFromMenu(app, "More", "Regenerate…");
    await app.button("Regenerate token").click();
    await eventually(() => assert.equal(mock.writes.length, 2));
    issued.Gateway = mock.lastValue;
    release();
    const reveals = () => document.querySelectorAll(".modal.wide").length;
    await eventually(async () => assert.equal(await app.browser.execute(reveals), 2));
    await app.reload();
    for (const name of ["Gateway", "Second"]) {
      await app.dialog(`${name} is ready`).waitFor();
      assert.equal(await copyToken(app), issued[name]);
      await app.button("Done").click();
    }
    await assertNothingKept(app);
    assert.deepEqual(takeWrites(), ["POST", "POST"]);
  });

  await app.step("a rotation goes on from where it was", async () => {
    await openToken(app, "ERP sync");
    await app.button("Rotate").click();
    await app.button("Rotate token").click();
    await revealOf(app).waitFor();
    await app.reload();
    await revealOf(app).waitForText(/stays as it is until/);
    await copyLastValue();
    await revealOf(app).waitForText(/ERP sync works until/);
    await app.reload();
    await revealOf(app).waitForText(/ERP sync works until/);
    await copyLastValue();
    await closeReveal(app);
    await assertNothingKept(app);
    assert.deepEqual(takeWrites(), ["POST", "PUT"]);
  });

  await app.step("a reply that is lost after the reload is reported", async () => {
    let hangUp;
    mock.intercept = (call, proceed) => {
      const reply = proceed();
      if (call.method !== "POST") return reply;
      return new Promise((resolve) => {
        hangUp = resolve;
      });
    };
    await draftToken(app, "Lost", "unit read");
    await app.button("Create token").click();
    await eventually(() => assert.ok(hangUp));
    await app.reload();
    hangUp();
    await app.alertDialog("The outcome is unknown").button("Not now").click();
    await assertNothingKept(app);
  });

  await app.step("unsaved work that a reload dropped no longer guards the window", async () => {
    await draftToken(app, "Dropped");
    await assertGuarded(app, /not been saved/);
    await app.reload();
    await app.quit();
    assertNowhere(app, ...values);
  });
});

/** The process that draws the page of this app, and of no other. */
function webProcessOf(pid) {
  const read = (path) => readFileSync(join("/proc", path), "utf8");
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    read(`${pid}/task/${task}/children`).split(" ").filter(Boolean),
  );
  const found = children.find((child) => read(`${child}/cmdline`).includes("WebKitWebProcess"));
  assert.ok(found, "the app has no web process");
  return Number(found);
}

// WebDriver's session ends with the web process, so the rest is done with real keys.
windowTest("a crashed web process loses no value", {}, async (app) => {
  const { desktop, driver } = app;
  const crash = async () =>
    process.kill(await eventually(() => webProcessOf(driver.pid)), "SIGKILL");
  const question = () => desktop.windowNamed("The window stopped working");
  await draftToken(app, "Survivor", "unit read");
  await app.button("Create token").click();
  await app.button("Show").click();
  const value = await app.field("Token value").value();
  assert.match(value, TOKEN_VALUE);
  app.screenshot = async () => "none, since the page is out of reach";

  /** Copy token has the focus when the reveal opens. */
  async function assertShownAgain() {
    await desktop.setClipboard("something else");
    await eventually(async () => {
      const [window, ...others] = await desktop.windowsOf(driver.pid);
      assert.deepEqual(others, []);
      await desktop.pressIn(window, "Return");
      await eventually(async () => assert.equal(await desktop.clipboard(), value), 1_000);
    });
  }

  await app.step("the page is reloaded, and shows it again", async () => {
    await crash();
    await assertShownAgain();
    const log = readFileSync(join(app.dataDir, "logs/tgm-tokens.log"), "utf8");
    assert.match(log, /The process that draws the window ended/);
  });

  await app.step("a second crash asks, and so does closing the dead window", async () => {
    await crash();
    await desktop.pressIn(await question(), "Escape");
    await eventually(async () => assert.equal((await desktop.windowsOf(driver.pid)).length, 1));
    await askToClose(app);
    await desktop.pressIn(await question(), "Return");
    await eventually(async () => {
      assert.ok(!(await desktop.windowsOf(driver.pid)).includes(driver.windowId));
    });
    await assertShownAgain();
    assert.equal(await (await app.admin(TENANT)).as(value).status("GET", "/api/units"), 200);
  });
});
