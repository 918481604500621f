import assert from "node:assert/strict";
import { eventually, inDays, TENANT, windowTest } from "../support/index.js";
import { assertListed, daysAgo, details, grantsOf, openToken, runSql } from "../support/steps.js";

async function seed(admin, server) {
  const create = (name, fields) =>
    admin.createToken({ name, expiresAt: inDays(60), grants: { units: "R" }, ...fields });
  await create("Healthy");
  await create("Full", { isFullAccess: true });
  await create("Forever", { expiresAt: null });
  await create("Ending", { expiresAt: inDays(5) });
  await create("Unused");
  await create("Idle");
  await create("Provisioner", { grants: { users: "RU" } });
  await (await server.admin("other")).createToken({ name: "Also forever" });
}

const prepare = (app) =>
  runSql(
    app.dataDir,
    `
  UPDATE api_tokens SET created_at = ${daysAgo(8)} WHERE name = 'Unused';
  UPDATE api_tokens SET created_at = ${daysAgo(200)}, last_used_at = ${daysAgo(91)} WHERE name = 'Idle'`,
  );

windowTest(
  "tokens that need attention",
  { seed, prepare, tenants: [TENANT, "other"] },
  async (app) => {
    const admin = await app.admin(TENANT);
    const held = async (name) => (await admin.tokens()).find((token) => token.name === name);

    async function remedy(name, reason, button) {
      await openToken(app, name);
      await details(app).role("list", "Needs attention").waitForText(reason);
      await details(app).button(button).click();
    }

    async function save() {
      await app.button(/^Save \d/).click();
      await app.role("grid", "Tokens").waitFor();
    }

    await app.step("the sidebar counts them for each tenant", async () => {
      await app.button(TENANT).waitForText(/^6$/m);
      await app.button("other").waitForText(/^1$/m);
      await app.button("Needs attention 6").click();
      await assertListed(app, ["Ending", "Forever", "Full", "Idle", "Provisioner", "Unused"]);
    });

    await app.step("full access is narrowed in the editor", async () => {
      await remedy("Full", /has full access/, "Narrow its access");
      await app.role("region", "Changes").waitForText(/− Full access/);
      await save();
      assert.equal((await held("Full")).isFullAccess, false);
    });

    await app.step("so is the right to write users", async () => {
      await remedy("Provisioner", /may write users/, "Narrow its access");
      await app.checkbox("user update").click();
      await save();
      assert.deepEqual(grantsOf(await held("Provisioner")), { users: "R" });
    });

    await app.step("a permanent token is given an expiry", async () => {
      await remedy("Forever", /never expires/, "Set an expiry");
      await app.role("region", "Changes").waitForText(/Expires: never to/);
      await save();
      assert.ok((await held("Forever")).expiresAt > inDays(89));
    });

    await app.step("unused and idle tokens are revoked", async () => {
      for (const [name, reason] of [
        ["Unused", /8 days ago and has never been used/],
        ["Idle", /not been used for 91 days/],
      ]) {
        await remedy(name, reason, "Revoke it");
        await app.alertDialog(`Revoke ${name}?`).button("Revoke token").click();
        await eventually(async () => assert.equal((await held(name)).status, "REVOKED"));
      }
      await assertListed(app, ["Ending"]);
      await app.button(TENANT).waitForText(/^1$/m);
    });

    await app.step("a token near its end is offered a rotation", async () => {
      await remedy("Ending", /expires within 14 days/, "Rotate it");
      await app.alertDialog("Rotate Ending?").waitFor();
    });
  },
);
