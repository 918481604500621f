import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, Key, serve, TENANT, windowTest } from "../support/index.js";
import { chooseFromMenu, findOverflow } from "../support/steps.js";
import { MockServer } from "./mock-server.js";
import { connectionMenu, saveConnections, signIn } from "./steps.js";

const server = await serve();
const mock = await MockServer.start("ERP sync");
const prepare = (app) =>
  saveConnections(
    app,
    { baseUrl: server.url, clientId: TENANT, environment: "Production" },
    { name: "Mock", baseUrl: mock.url },
  );

windowTest("checking a server", { prepare }, async (app, t) => {
  t.after(() => server.stop());
  const admin = await server.admin();
  await admin.createToken({ name: "Already there" });
  const before = await admin.tokens();
  const dialog = app.dialog("Check this server");
  const assertFits = async (name) => {
    assert.deepEqual(await app.browser.execute(findOverflow), []);
    await app.assertAccessible();
    await app.screenshot(name);
  };
  await app.resize(960, 600);

  await app.step("it starts by reading", async () => {
    await signIn(app, "Acme Production", admin.credential);
    await connectionMenu(app, "Check this server…");
    await dialog.waitForText(/Confirmed\s+The error for a wrong client/);
    await dialog.waitForText(/Not tried\s+A PUT of anything but permissions/);
  });

  await app.step("on Production, a token is made once its name is typed", async () => {
    await app.button("Check with a token…").click();
    const consent = app.alertDialog();
    await consent.waitFor();
    const [name] = (await consent.content()).match(/TGM Tokens check [0-9a-f]{8}/);
    assert.equal(await app.button("Make the token and check").isEnabled(), false);
    await assertFits("check consent");
    await app.field(`Type ${name} to confirm`).fill(name);
    await app.press(Key.Enter);
    await dialog.waitForText(/15 confirmed, 1 different, 1 not tried/);
    assert.deepEqual(await admin.tokens(), before);
    await assertFits("check report");
  });

  await app.step("the report is saved as Markdown", async () => {
    const file = join(app.desktop.home, "check.md");
    await app.button("Save report…").click();
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();
    assert.match(readFileSync(file, "utf8"), /\| The error for an expired token \| Confirmed \|/);
    await app.button("Close").click();
  });

  await app.step("Escape stops it, and a token that stays is named", async () => {
    await signIn(app, "Mock Staging");
    await connectionMenu(app, "Check this server…");
    await app.button("Check with a token…").click();
    let resolve;
    const stopped = new Promise((release) => {
      resolve = release;
    });
    mock.intercept = async ({ method }, proceed) => {
      if (method === "POST") await stopped;
      return method === "DELETE" ? { status: 403 } : proceed();
    };
    await app.button("Make the token and check").click();
    await dialog.waitForText(/Making the token/);
    await app.press(Key.Escape);
    await dialog.waitForText(/Stopping/);
    resolve();
    await dialog.waitForText(/stopped before its end/);
    await dialog.waitForText(new RegExp(`${mock.tokens[1].name} \\(id 2\\) could not be deleted`));
    await assertFits("check left behind");
    await app.button("Close").click();
  });

  await app.step("the form offers the server’s sandboxes, and no other server’s", async () => {
    const sandboxes = [{ id: 1, name: "Quality", slug: "qa", status: "ACTIVE", isActive: true }];
    mock.intercept = ({ path, headers }, proceed) =>
      path === "/api/sandboxes" && headers.authorization
        ? { status: 200, body: sandboxes }
        : proceed();
    await connectionMenu(app, "Edit connection…");
    await chooseFromMenu(app, "Choose a sandbox", "qa");
    await eventually(async () => assert.equal(await app.field("Sandbox").value(), "qa"));
    await assertFits("sandboxes");
    await app.field("Client id").fill("northwind");
    await app.button("Choose a sandbox").waitForGone();
  });
});
