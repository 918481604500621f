import assert from "node:assert/strict";
import { pasteJwt } from "../remote/steps.js";
import { eventually, serve, windowTest } from "../support/index.js";
import { closeReveal, copyToken } from "../support/steps.js";

/** Makes the calls of a sample integration, and returns their statuses. */
async function runScript(api) {
  const created = await api.send("POST", "/api/inspections", { title: "Annual" });
  return [
    created.status,
    await api.status("PUT", `/api/inspections/${created.body.data?.id}`, { status: "done" }),
    await api.status("GET", "/api/units?page=1"),
  ];
}

const SCRIPT_WORKS = [201, 200, 200];

/** Tries every action on every resource, and lists those that are not refused with 403. */
async function allowedActions(admin, api) {
  const open = [];
  for (const name of await admin.data("GET", "/api/admin/tokens/resource-names")) {
    const calls = {
      create: ["POST", `/api/${name}`, {}],
      read: ["GET", `/api/${name}`],
      update: ["PUT", `/api/${name}/1`, {}],
      delete: ["DELETE", `/api/${name}/1`],
      publish: ["POST", `/api/${name}/1/publish`],
    };
    for (const [action, call] of Object.entries(calls)) {
      if ((await api.status(...call)) !== 403) open.push(`${name} ${action}`);
    }
  }
  return open;
}

const LEAST = ["unit read", "inspection create", "inspection update"];

async function copyRevealedValue(app) {
  const value = await copyToken(app);
  await closeReveal(app);
  return value;
}

windowTest("from full access here to the least it needs in production", {}, async (app, t) => {
  const production = await serve({ tenants: ["acme"] });
  t.after(() => production.stop());
  const remoteAdmin = await production.admin("acme");
  const admin = await app.admin();
  const advice = app.role("complementary", "The least it needs");
  let script;

  await app.step("a script is given a full-access token", async () => {
    await app.button("New token").click();
    await app.field("Name").fill("ERP sync");
    await app.radio("Full access").click();
    await app.button("Create token").click();
    await app.button("Test it").click();
    await app.dialog().waitForText(/200 OK/);
    script = admin.as(await copyRevealedValue(app));
  });

  await app.step("Test it is in the activity, but is no evidence", async () => {
    await app.tab("Activity").click();
    await app.field("Token").choose("ERP sync");
    await app.row(/GET \/api\/inspections\?page=1&pageSize=1 200/).waitFor();
    await advice.text(/has made no calls yet/).waitFor();
  });

  await app.step("a stray call is forgotten by starting afresh", async () => {
    assert.equal(await script.status("GET", "/api/roles"), 200);
    await advice.waitForText(/Roles: read/);
    await advice.button("Start afresh…").click();
    await app.alertDialog().button("Start afresh").click();
    await advice.text(/No calls since you started afresh/).waitFor();
  });

  await app.step("its calls arrive live", async () => {
    assert.deepEqual(await runScript(script), SCRIPT_WORKS);
    await app.row(/POST \/api\/inspections 201/).waitFor();
    await app.row(/PUT \/api\/inspections\/1 200/).waitFor();
    await app.row(/GET \/api\/units\?page=1 200/).waitFor();
    await advice.waitForText(/From 3 requests over less than a minute/);
    assert.deepEqual(await advice.role("listitem").contents(), [
      "Units: read",
      "Inspections: create, update",
      "− Full access: 127 of 130 permissions",
    ]);
  });

  await app.step("what is unticked stays so, through more calls and a restart", async () => {
    const alerts = advice.checkbox("Alerts: read");
    const leftOut = advice.role("region", "Unticked, so left out");
    assert.equal(await script.status("GET", "/api/alerts"), 200);
    await alerts.click();
    await leftOut.waitForText(/Alerts: read/);
    await app.restart();
    assert.equal(await script.status("GET", "/api/alerts"), 200);
    await app.tab("Activity").click();
    await app.field("Token").choose("ERP sync");
    await advice.waitForText(/From 5 requests/);
    await leftOut.waitForText(/Alerts: read/);
    assert.equal(await alerts.isChecked(), false);
    await app.assertAccessible();
  });

  await app.step("the advice is applied through the editor, and only on saving", async () => {
    await advice.button("Review and apply").click();
    const changes = app.role("region", "Changes");
    await changes.waitForText(/Full access[\s\S]*Units: read[\s\S]*Inspections: create, update/);
    assert.equal((await admin.tokens())[0].isFullAccess, true);
    await app.button("Save 3 changes").click();
    await advice.text("It has just what is ticked.").waitFor();
  });

  await app.step("the script still works, and any other call is a 403", async () => {
    assert.deepEqual(await runScript(script), SCRIPT_WORKS);
    assert.deepEqual(await allowedActions(admin, script), LEAST);
  });

  await app.step("the same narrow token is created on a remote server", async () => {
    await advice.button("Create on a remote server…").click();
    await app.dialog().button("Connect to a server").click();
    await app.field("Name").fill("Acme");
    await app.field("Base URL").fill(production.url);
    await app.field("Client id").fill("acme");
    await app.button("Add connection").click();
    await pasteJwt(app, remoteAdmin.credential);
    await app.dialog("Create on a remote server").waitFor();
    await app.assertAccessible();
    await app
      .dialog()
      .button(/^Acme Production/)
      .click();
    await app.button("Create token").waitFor();
    assert.deepEqual(await remoteAdmin.tokens(), []);
    await app.button("Create token").click();
    const value = await copyRevealedValue(app);

    assert.notEqual(value, script.credential);
    assert.deepEqual(await runScript(remoteAdmin.as(value)), SCRIPT_WORKS);
    assert.deepEqual(await allowedActions(remoteAdmin, remoteAdmin.as(value)), LEAST);
    const [[here], [there]] = [await admin.tokens(), await remoteAdmin.tokens()];
    assert.deepEqual([there.name, there.expiresAt], [here.name, here.expiresAt]);
    assert.equal((await admin.tokens()).length, 1);
    await eventually(async () => assert.ok(!(await app.browser.getPageSource()).includes(value)));
  });

  await app.step("with fresh evidence, the token here has just what it uses", async () => {
    await admin.data("POST", "/_local/tokens/1/restart-evidence");
    assert.deepEqual(await runScript(script), SCRIPT_WORKS);
    await app.button(/^acme-corp/).click();
    await app.tab("Activity").click();
    await app.field("Token").choose("ERP sync");
    await advice.text("It has just what it uses.").waitFor();
  });
});
