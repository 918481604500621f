import assert from "node:assert/strict";
import { MockServer } from "../remote/mock-server.js";
import { eventually, windowTest } from "../support/index.js";
import { assertListed } from "../support/steps.js";
import { connect, onEachTarget } from "./targets.js";

const bar = (app) => app.role("region", "Selected tokens");

async function select(app, ...names) {
  for (const name of names) await app.checkbox(`Select ${name}`).click();
}

onEachTarget(
  "several tokens are changed at once",
  async (admin) => {
    for (const name of ["A", "B", "C", "D"])
      await admin.createToken({ name, grants: { unit: "R" } });
  },
  async (app, admin) => {
    const column = async (field) => (await admin.tokens()).map((token) => token[field]);
    async function confirm(label, summary) {
      await app.alertDialog(`${label}?`).button(label).click();
      await app.dialog(label).waitForText(summary);
    }

    await app.step("revoke", async () => {
      await select(app, "A", "B");
      await bar(app).button("Revoke").click();
      await confirm("Revoke 2 tokens", /Revoked 2 of 2\./);
      await app.button("Close").click();
      assert.deepEqual(await column("status"), ["REVOKED", "REVOKED", "ACTIVE", "ACTIVE"]);
    });

    await app.step("set expiry, with a result for each", async () => {
      await select(app, "B", "C");
      await app.assertAccessible();
      await bar(app).button("Set expiry").click();
      await app.radio("7 d").click();
      await app.assertAccessible();
      await app.screenshot("bulk confirm");
      await confirm("Set the expiry of 2 tokens", /Changed 1 of 2\./);
      await app
        .dialog()
        .row(/^B .* Unchanged The token has been revoked/)
        .waitFor();
      await app
        .dialog()
        .row(/^C .* Changed$/)
        .waitFor();
      await app.assertAccessible();
      await app.screenshot("bulk results");
      await app.button("Close").click();
      const days = (await column("expiresAt")).map(
        (at) => at && Math.round((Date.parse(at) - Date.now()) / 864e5),
      );
      assert.deepEqual(days, [null, null, 7, null]);
    });

    await app.step("delete, with the one that failed still selected", async () => {
      await select(app, "D");
      await bar(app).button("Delete").click();
      await confirm("Delete 2 tokens", /Deleted 2 of 2\./);
      await app.button("Close").click();
      await assertListed(app, ["A", "C"]);
      assert.deepEqual(await column("name"), ["A", "C"]);
    });
  },
);

windowTest("a bulk change shows progress, can be cancelled, and can go on", {}, async (app) => {
  const mock = await MockServer.start("A", "B", "C");
  await connect(app, { baseUrl: mock.url, environment: "Production" });
  const release = mock.hold((call) => call.path.endsWith("/2/revoke"));
  const statuses = () => mock.tokens.map((token) => token.status);

  await app.checkbox("Select all shown").click();
  await bar(app).button("Revoke").click();
  await app.field("Type 3 to confirm").fill("3");
  await app.button("Revoke 3 tokens").click();
  const run = app.dialog("Revoke 3 tokens");
  await run.role("progressbar", "1 of 3").waitFor();
  await eventually(() => assert.equal(mock.writes.length, 2));
  await run.button("Cancel").click();
  release();
  await run.row(/^C .* Not started$/).waitFor();
  assert.deepEqual(statuses(), ["REVOKED", "REVOKED", "ACTIVE"]);

  mock.intercept = (_call, proceed) => {
    const reply = proceed();
    return mock.writes.length === 3 ? { status: 503 } : reply;
  };
  await run.button("Try the rest").click();
  await run.row(/^C .* Unconfirmed /).waitFor();
  await app.assertAccessible();
  await app.screenshot("bulk unconfirmed");

  mock.behave();
  await run.button("Try the rest").click();
  await run.waitForText(/Revoked 3 of 3\./);
  assert.equal(mock.writes.length, 3);
});
