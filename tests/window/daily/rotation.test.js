import assert from "node:assert/strict";
import { MockServer } from "../remote/mock-server.js";
import { inDays, Key, windowTest } from "../support/index.js";
import { closeReveal, copyToken, openToken, revealOf } from "../support/steps.js";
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
    await app.assertAccessible();
    await app.screenshot("rotate");

    const startedAt = Date.now();
    await app.button("Rotate token").click();
    await revealOf(app).waitForText(/ERP sync .* works until/);
    const value = await copyToken(app);
    await app.screenshot("rotated");
    await closeReveal(app);

    const [before, successor] = await admin.tokens();
    assert.match(successor.name, /^ERP sync \(rotated \d{4}-\d\d-\d\d\)$/);
    assert.deepEqual([successor.description, successor.permissions], ["Nightly", old.permissions]);
    const overlapBegan = Date.parse(before.expiresAt) - HOUR;
    assert.ok(startedAt - 1000 <= overlapBegan && overlapBegan <= Date.now());

    const statuses = () =>
      Promise.all([old.token, value].map((each) => admin.as(each).status("GET", "/api/units")));
    assert.deepEqual(await statuses(), [200, 200]);
    await admin.data("PUT", "/_local/clock", { offsetSeconds: 3601 });
    assert.deepEqual(await statuses(), [401, 200]);
  },
);

windowTest(
  "a rotation whose second step fails shows the value and what is left",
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
    await app.button("Rotate token").click();

    await revealOf(app).waitForText(
      /The expiry is 1 Jan 2099.*Left to do: try again, or edit ERP sync/s,
    );
    assert.equal(await copyToken(app), mock.lastValue);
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
