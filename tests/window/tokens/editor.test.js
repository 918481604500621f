import assert from "node:assert/strict";
import { eventually, inDays, Key, permissions, TENANT, windowTest } from "../support/index.js";
import {
  askToClose,
  assertBeside,
  assertFocused,
  chooseFromMenu,
  closeReveal,
  copyToken,
  draftToken,
  editToken,
  grantsOf,
  openToken,
  scrollDown,
} from "../support/steps.js";

const seed = (admin) =>
  admin.createToken({
    name: "ERP sync",
    description: "Nightly",
    expiresAt: inDays(40),
    grants: { units: "R", work_orders: "CRU" },
  });

async function create(app, admin) {
  await app.button("Create token").click();
  return finish(app, admin);
}

async function finish(app, admin) {
  await copyToken(app);
  await closeReveal(app);
  return (await admin.tokens()).at(-1);
}

function daysLeft(token) {
  return Math.round((Date.parse(token.expiresAt) - Date.now()) / 86_400_000);
}

windowTest("editing a token", { seed, tenants: [TENANT, "other"] }, async (app) => {
  const admin = await app.admin(TENANT);
  const changes = app.role("region", "Changes");
  const held = () => admin.token(app.seeded.id);

  await app.step("a plural grant made through the API shows on its row", async () => {
    await editToken(app, "ERP sync");
    assert.ok(await app.checkbox("unit read").isChecked());
    assert.equal(await app.checkbox("unit create").isChecked(), false);
    assert.equal(await app.button("Save").isEnabled(), false);
  });

  await app.step("changed cells carry a sign, and the changes are listed in words", async () => {
    await app.checkbox("component read").click();
    await app.checkbox("work_order update").click();
    const sign = (box) => getComputedStyle(box.closest("td"), "::after").content;
    assert.equal(await app.checkbox("component read").evaluate(sign), '"+"');
    assert.equal(await app.checkbox("work_order update").evaluate(sign), '"−"');
    assert.equal(await app.checkbox("unit read").evaluate(sign), "none");
    await changes.waitForText(/\+ Components: read\s+− Work orders: update/);
  });

  await app.step("leaving or quitting asks before unsaved work is discarded", async () => {
    for (const way of [app.button("Cancel"), app.button("other")]) {
      await way.click();
      await app.alertDialog("Discard unsaved changes?").button("Keep editing").click();
    }
    await askToClose(app);
    await app.alertDialog("Quit TGM Tokens?").button("Stay").click();
    assert.ok(await app.checkbox("component read").isChecked());
  });

  await app.step("saving keeps each spelling and the expiry", async () => {
    await app.button("Save 2 changes").click();
    await app.text("Saved ERP sync").waitFor();
    const token = await held();
    assert.deepEqual(grantsOf(token), { units: "R", work_orders: "CR", component: "R" });
    assert.equal(token.expiresAt, app.seeded.expiresAt);
  });

  await app.step("someone else's change is shown, and kept", async () => {
    await editToken(app, "ERP sync");
    await app.field("Description").fill("Hourly");
    await admin.updateToken(app.seeded.id, { permissions: permissions({ alerts: "R" }) });
    await app.button("Save 1 change").click();
    await app.role("alert").waitForText(/Someone else changed.*\+ Alerts: read/s);
    assert.equal((await held()).description, "Nightly");
    assert.ok(await app.checkbox("alert read").isChecked());
    await app.press(Key.Control, Key.Enter);
    await app.role("grid", "Tokens").waitFor();
    const token = await held();
    assert.deepEqual([token.description, grantsOf(token)], ["Hourly", { alerts: "R" }]);
  });

  await app.step("Discard changes nothing", async () => {
    await editToken(app, "ERP sync");
    await app.field("Name").fill("Renamed");
    await changes.waitForText(/“ERP sync” to “Renamed”/);
    await app.button("Cancel").click();
    await app.button("Discard").click();
    await app.row(/ERP sync/).waitFor();
    assert.equal((await held()).name, "ERP sync");
  });

  await app.step("Duplicate makes a new token with the same settings", async () => {
    await openToken(app, "ERP sync");
    await chooseFromMenu(app, "More", "Duplicate");
    const copy = await create(app, admin);
    assert.deepEqual(
      [copy.name, copy.description, copy.expiresAt, grantsOf(copy)],
      ["ERP sync (copy)", "Hourly", app.seeded.expiresAt, { alert: "R" }],
    );
  });

  await app.step("Quit anyway quits", async () => {
    await draftToken(app, "Abandoned", "unit read");
    await askToClose(app);
    await app.alertDialog("Quit TGM Tokens?").waitFor();
    await app.desktop.run("xdotool", "key", "Tab", "Return");
    await eventually(() => assert.equal(app.driver.pid, undefined));
  });
});

windowTest("creating a token", {}, async (app) => {
  const admin = await app.admin(TENANT);
  const rowNames = () =>
    app.browser.execute(() =>
      [...document.querySelectorAll(".matrix tbody th")].map((th) => th.title),
    );
  const assertRows = (names) => eventually(async () => assert.deepEqual(await rowNames(), names));

  await app.step("bad input is named beside its field, and nothing is created", async () => {
    await app.button("New token").click();
    await app.checkbox("unit read").click();
    await app.button("Create token").click();
    await assertBeside(app.field("Name"), /name must not be empty/);
    await assertFocused(app.field("Name"));
    await app.field("Name").paste("n".repeat(201));
    await assertBeside(app.field("Name"), /at most 200 characters, not 201/);
    await app.field("Description").paste("d".repeat(2001));
    await assertBeside(app.field("Description"), /at most 2000 characters/);
    await app.button("Create token").click();
    await app.field("Name").fill("Dated");
    await app.field("Description").fill("");
    assert.deepEqual(await admin.tokens(), []);
  });

  await app.step("a past or half-typed date never makes a token", async () => {
    const year = app.role("spinbutton", /^year/);
    await app.radio("Date").click();
    await year.click();
    await app.type("2001");
    await app.button("Create token").click();
    await app.text("The expiry must be in the future").waitFor();
    await year.click();
    await app.type("209903040506");
    await app.role("spinbutton", /^day/).click();
    await app.press(Key.Backspace);
    await app.text("dd").waitFor();
    await app.button("Create token").click();
    await app.text("Complete the date and time").waitFor();
    assert.deepEqual(await admin.tokens(), []);
    await app.role("spinbutton", /^day/).click();
    await app.type("09");
    assert.match((await create(app, admin)).expiresAt, /^2099-03-09T05:06/);
  });

  await app.step("the matrix has 26 rows in groups, with toggles and a filter", async () => {
    await draftToken(app, "Toggled", "drawing all");
    assert.equal((await rowNames()).length, 26);
    const matrix = app.role("grid", "Permissions");
    await matrix.waitForText(/Assets.*Maintenance.*Monitoring/s);
    const scrolled = () => matrix.evaluate((table) => table.parentElement.scrollTop);
    await scrollDown(matrix);
    assert.ok((await scrolled()) > 0);
    await app.field("Filter 26 resources").fill("e");
    await eventually(async () => assert.equal(await scrolled(), 0));
    await app.field("Filter 26 resources").fill("sensor");
    await assertRows(["sensor", "sensor_reading"]);
    await app.checkbox("read on all shown").click();
    await app.field("Filter 26 resources").fill("");
    await app.text("7 permissions on 3 resources").waitFor();
    await app.button("Granted only").click();
    await assertRows(["sensor", "sensor_reading", "drawing"]);
    await app.checkbox("sensor read").click();
    await assertRows(["sensor", "sensor_reading", "drawing"]);
    await app.radio("7 d").click();
    const token = await create(app, admin);
    assert.deepEqual(
      [grantsOf(token), daysLeft(token)],
      [{ drawing: "CRUDP", sensor_reading: "R" }, 7],
    );
  });

  await app.step("full access is its own mode, with a warning", async () => {
    await draftToken(app, "Everything");
    await app.radio("Full access").click();
    await app.role("alert").waitForText(/can do everything/);
    await app.radio("Never").click();
    const token = await create(app, admin);
    assert.deepEqual([token.isFullAccess, token.permissions, token.expiresAt], [true, [], null]);
  });

  await app.step("a token with no permissions gets a warning first", async () => {
    await draftToken(app, "Nothing");
    await app.button("Create token").click();
    await app.alertDialog("No permissions are ticked").button("Keep editing").click();
    assert.equal((await admin.tokens()).length, 3);
    await app.button("Create token").click();
    await app.button("Create anyway").click();
    const token = await finish(app, admin);
    assert.deepEqual([token.name, grantsOf(token), daysLeft(token)], ["Nothing", {}, 90]);
  });

  await app.step("a template replaces the ticks", async () => {
    await draftToken(app, "Templated");
    await chooseFromMenu(app, "Templates", "Read everything");
    await app.text("26 permissions on 26 resources").waitFor();
    await chooseFromMenu(app, "Templates", "ERP sync");
    await app.text("7 permissions on 3 resources").waitFor();
    await chooseFromMenu(app, "Templates", "Sensor ingest");
    await app.text("3 permissions on 2 resources").waitFor();
  });

  await app.step("the admin's own template lasts until it is deleted", async () => {
    await app.checkbox("alert create").click();
    await chooseFromMenu(app, "Templates", "Save as a template…");
    await app.field("Template name").fill("ERP sync");
    await app.button("Save template").click();
    await assertBeside(app.field("Template name"), /already a template/);
    await app.field("Template name").fill("Alarms");
    await app.button("Save template").click();
    await app.text("Saved the template Alarms").waitFor();
    await app.kill();
    await app.launch();
    await draftToken(app, "From mine");
    await chooseFromMenu(app, "Templates", "Alarms");
    await chooseFromMenu(app, "Templates", "Manage templates…");
    await app.button("Delete Alarms").click();
    await app.text("You have no templates of your own.").waitFor();
    await app.button("Close").click();
    assert.deepEqual(grantsOf(await create(app, admin)), {
      sensor: "R",
      sensor_reading: "CR",
      alert: "C",
    });
  });
});
