import assert from "node:assert/strict";
import { MockServer } from "../remote/mock-server.js";
import { eventually, inDays, Key, windowTest } from "../support/index.js";
import {
  closeReveal,
  copyToken,
  details,
  editToken,
  openToken,
  revealOf,
} from "../support/steps.js";
import { connect, onEachTarget } from "./targets.js";

const HOUR = 3_600_000;

onEachTarget(
  "rotation keeps both values working, then only the new one",
  (admin) =>
    admin.createToken({
      name: "ERP sync",
      description: "Nightly",
      expiresAt: inDays(5),
      grants: { units: "RU" },
    }),
  async (app, admin, old) => {
    await openToken(app, "ERP sync");
    await app.button("Rotate it").click();
    await app.radio("7 days").click();
    await app.alertDialog().waitForText(/as it already would/);
    await app.radio("1 hour").click();
    await app.radio("30 d").click();
    await app.assertAccessible();
    await app.screenshot("rotate");

    const startedAt = Date.now();
    await app.button("Rotate token").click();
    await revealOf(app).waitForText(/stays as it is until/);
    assert.equal((await admin.token(old.id)).expiresAt, old.expiresAt);
    await app.screenshot("rotated, not yet copied");
    const value = await copyToken(app);
    await revealOf(app).waitForText(/ERP sync works until/);
    await app.screenshot("rotated");
    await app.desktop.setClipboard("a shopping list");
    await app.button("Done").click();
    await app
      .alertDialog("Close without copying?")
      .waitForText(/shortened already: ERP sync works until/);
    await app.button("Go back").click();
    await copyToken(app);
    await closeReveal(app);

    const [before, successor] = await admin.tokens();
    assert.match(successor.name, /^ERP sync \(rotated \d{4}-\d\d-\d\d\)$/);
    assert.deepEqual([successor.description, successor.permissions], ["Nightly", old.permissions]);
    assert.equal(Math.round((Date.parse(successor.expiresAt) - startedAt) / HOUR), 30 * 24);
    const overlapBegan = Date.parse(before.expiresAt) - HOUR;
    assert.ok(startedAt - 1000 <= overlapBegan && overlapBegan <= Date.now());

    const statuses = () =>
      Promise.all([old.token, value].map((each) => admin.as(each).status("GET", "/api/units")));
    assert.deepEqual(await statuses(), [200, 200]);
    await details(app).role("region", "Rotation").button("ERP sync").click();
    await details(app).text("Replaced").waitFor();
    await admin.data("PUT", "/_local/clock", { offsetSeconds: 3601 });
    assert.deepEqual(await statuses(), [401, 200]);
  },
);

windowTest(
  "a rotation stops at a colleague’s change, and says what is left when its last step fails",
  {},
  async (app) => {
    const mock = await MockServer.start("ERP sync");
    await connect(app, { baseUrl: mock.url, environment: "Production" });
    const [old] = mock.tokens;
    mock.intercept = (call, proceed) => (call.method === "PUT" ? { status: 204 } : proceed());

    await openToken(app, "ERP sync");
    await app.button("Rotate").click();
    await app.alertDialog().waitForText(/It stops/);
    assert.equal(await app.button("Rotate token").isEnabled(), false);
    await app.field("Type ERP sync to confirm").fill("ERP sync");
    old.permissions = [{ resourceName: "unit", canUpdate: true }];
    await app.button("Rotate token").click();
    await app.alertDialog().waitForText(/Someone else changed.*− Units: read.*unit: U/s);
    assert.deepEqual(mock.writes, []);
    assert.equal(await app.button("Rotate token").isEnabled(), false);
    await app.screenshot("rotation after a colleague’s change");
    await app.field("Type ERP sync to confirm").fill("ERP sync");
    await app.button("Rotate token").click();

    assert.equal(await copyToken(app), mock.lastValue);
    await revealOf(app).waitForText(/ERP sync is active.*expires on 1 Jan 2099.*Left to do/s);
    await app.assertAccessible();
    await app.screenshot("rotation unfinished");
    await closeReveal(app);

    const left = app.alertDialog("Finish the rotation");
    await left.waitFor();
    mock.intercept = (_call, proceed) => proceed();
    await left.button("Try again").click();
    await left.waitForText(/works until/);
    assert.ok(Date.parse(old.expiresAt) <= Date.now() + 24 * HOUR);
    assert.deepEqual(
      mock.writes.map(({ method }) => method),
      ["POST", "PUT", "PUT"],
    );
    // Try again had the focus, and is gone.
    await app.press(Key.Escape);
    await left.waitForGone();
  },
);

windowTest(
  "an interrupted rotation is finished after a restart, by the tenant’s clock and in the admin’s zone",
  {
    env: { TZ: "Asia/Kolkata" },
    seed: (admin) =>
      admin.createToken({ name: "ERP sync", expiresAt: inDays(6), grants: { units: "R" } }),
  },
  async (app) => {
    const admin = await app.admin();
    const old = app.seeded;
    const rotation = details(app).role("region", "Rotation");
    const hoursLeft = async () =>
      Math.round((Date.parse((await admin.token(old.id)).expiresAt) - Date.now()) / HOUR);
    await openToken(app, "ERP sync");
    await app.button("Rotate").click();
    await app.button("Rotate token").click();
    await revealOf(app).waitFor();
    await app.kill();
    await app.launch();
    await eventually(() => admin.data("PUT", "/_local/clock", { offsetSeconds: 2 * 86_400 }));

    await app.step("the lost value is replaced before the old token is shortened", async () => {
      await openToken(app, "ERP sync");
      await details(app).waitForText(/its rotation was not finished/);
      await rotation.button("Finish the rotation").click();
      await app.radio(/^It is lost/).click();
      await app.assertAccessible();
      await app.screenshot("finish the rotation");
      await app.alertDialog().button("Finish the rotation").click();
      await app.button("I have saved it").click();
      await revealOf(app).waitForText(/works until .* GMT\+5:30/);
      await closeReveal(app);
      assert.equal(await hoursLeft(), 3 * 24);
      assert.equal((await admin.tokens()).length, 2);
    });

    await app.step("its use after the rotation is a finding", async () => {
      await details(app).text("Replaced").waitFor();
      assert.equal(await app.role("list", "Needs attention").count(), 0);
      assert.equal(await admin.as(old.token).status("GET", "/api/units"), 200);
      await details(app).waitForText(
        /Replaced, but still in use.*The new one has not been used yet/s,
      );
      await app.assertAccessible();
      await app.screenshot("replaced");
    });

    await app.step("the editor’s Changes box is in the same zone as its field", async () => {
      await editToken(app, "ERP sync");
      await app.radio("7 d").click();
      await app.role("region", "Changes").waitForText(/GMT\+5:30 to .* GMT\+5:30/);
      await app.button("Cancel").click();
      await app.button("Discard").click();
    });

    await app.step("the overlap is extended, and then ended", async () => {
      await rotation.button("Extend the overlap").click();
      await app.alertDialog().button("Extend the overlap").click();
      await eventually(async () => assert.equal(await hoursLeft(), 4 * 24));
      await rotation.button("Revoke now").click();
      await app.button("Revoke token").click();
      await details(app).text("Revoked").waitFor();
    });
  },
);

windowTest(
  "in a small window, a rotation’s trouble is in sight and its advice is safe",
  {},
  async (app) => {
    const mock = await MockServer.start("ERP sync");
    await connect(app, { baseUrl: mock.url, environment: "Production" });
    await app.resize(960, 600);
    await openToken(app, "ERP sync");
    await app.button("Rotate").click();
    await app.field("Type ERP sync to confirm").fill("ERP sync");
    mock.intercept = (call, proceed) => (call.method === "POST" ? { status: 429 } : proceed());
    await app.button("Rotate token").click();
    const isInSight = (note) =>
      note.getBoundingClientRect().bottom <=
      note.closest(".dialog-body").getBoundingClientRect().bottom + 1;
    assert.ok(await app.alertDialog().role("alert").evaluate(isInSight));
    await app.screenshot("rotation refused in a small window");

    mock.behave();
    await app.button("Rotate token").click();
    await revealOf(app).waitFor();
    await eventually(() => assert.ok(mock.calls.some(({ path }) => path.endsWith("/2"))));
    mock.tokens[1].status = "REVOKED";
    await copyToken(app);
    await revealOf(app).waitForText(/revoked, so its value does not work/);
    assert.doesNotMatch(await revealOf(app).content(), /Try again|or revoke/);
    await app.screenshot("successor revoked");
    assert.equal(mock.tokens[0].expiresAt, "2099-01-01T10:30:00");
  },
);

windowTest(
  "a rotation made on another computer is followed from the vendor’s short list",
  {},
  async (app) => {
    const hoursAgo = (hours) => new Date(Date.now() - hours * HOUR).toISOString();
    const mock = await MockServer.start();
    const old = mock.add({ name: "ERP sync", expiresAt: inDays(1), lastUsedAt: hoursAgo(3) });
    const value = mock.lastValue;
    const successor = mock.add({ name: "ERP sync (rotated 2026-01-05)", createdAt: hoursAgo(2) });
    await connect(app, { baseUrl: mock.url, environment: "Production" });

    // Only the successor's details say when it was made, and so that this use came before.
    await openToken(app, "ERP sync");
    await details(app).waitForText(
      /Replaced.*has not been used yet, and the old one has been quiet/s,
    );
    assert.equal(await app.role("list", "Needs attention").count(), 0);

    old.lastUsedAt = hoursAgo(1);
    await app.button("Refresh").click();
    await details(app).waitForText(/Replaced, but still in use/);
    successor.lastUsedAt = hoursAgo(0.5);
    await app.button("Refresh").click();
    await details(app).waitForText(/The new one is in use, and the old one has been quiet since/);
    assert.equal(await app.role("list", "Needs attention").count(), 0);

    await app.button("Identify a token").click();
    await app.field("Token or log line").paste(value);
    await app.button("Identify").click();
    await app
      .role("region", "ERP sync")
      .waitForText(/Replaced.*Its successor is ERP sync \(rotated/s);
    await app.screenshot("identify a replaced token");
  },
);
