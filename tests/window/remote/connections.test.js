import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../../support/process.js";
import { eventually, TENANT, windowTest } from "../support/index.js";
import { assertBeside, assertListed } from "../support/steps.js";
import { fakeJwt, MockServer } from "./mock-server.js";
import {
  assertNowhere,
  connectionBar,
  connectionMenu,
  keyringEntries,
  pasteJwt,
  signInDialog,
  submitJwt,
} from "./steps.js";

const DAMAGED = '{"version": 1, "connections": [{"id"';
const prepare = (app) => writeFileSync(join(app.dataDir, "connections.json"), DAMAGED);

async function check(app, name) {
  await app.setTheme("dark");
  await app.screenshot(`remote ${name} dark`);
  await app.assertAccessible();
  await app.screenshot(`remote ${name}`);
}

windowTest("a connection from first to last", { keyring: true, prepare }, async (app) => {
  const mock = await MockServer.start("ERP sync");
  const other = await MockServer.start("Elsewhere");
  const jwt = fakeJwt({ length: 8000 });
  const submitSignIn = () => signInDialog(app).button("Sign in").click();
  await app.resize(960, 600);

  await app.step("a damaged file is reported and kept", async () => {
    const [, aside] = (await app.text(/is damaged/).content()).match(/kept as (.+)\.$/);
    assert.equal(readFileSync(aside, "utf8"), DAMAGED);
    await app.button("Dismiss").click();
  });

  await app.step("plain http beyond this computer needs an opt-in", async () => {
    await app.button("Connect to a server").click();
    await app.field("Name").fill("Acme");
    await app.field("Base URL").fill("http://tgm.test");
    await app.button("Add connection").click();
    await assertBeside(app.checkbox("Allow plain http"), /Plain http shows your sign-in/);
    await check(app, "connection form");
    await app.checkbox("Allow plain http").click();
    await app.field("Base URL").fill("http://other.test");
    assert.equal(await app.checkbox("Allow plain http").isChecked(), false);
  });

  await app.step("a chosen CA file must hold a certificate", async () => {
    const file = join(app.desktop.home, "notes.txt");
    writeFileSync(file, "not a certificate");
    await app.field("Base URL").fill(mock.url);
    await app.button("Choose a CA file").click();
    await app.chooseFile(file);
    await eventually(async () => assert.equal(await app.field("CA file").value(), file));
    await app.button("Add connection").click();
    await assertBeside(app.field("CA file"), /holds no certificate/);
    await app.field("CA file").fill("");
  });

  await app.step("a test says what it found", async () => {
    for (const [address, verdict] of [
      [`127.0.0.1:${await freePort()}`, /refused the connection/],
      [mock.url.replace("http", "https"), /did not answer with TLS/],
      [`${mock.url}/console`, /did not answer as a TGM API/],
      [mock.url, /asks for a sign-in/],
    ]) {
      await app.field("Base URL").fill(address);
      await app.button("Test connection").click();
      await app.dialog().waitForText(verdict);
    }
    await check(app, "connection tested");
  });

  await app.step("an API token is not a JWT", async () => {
    await app.field("Client id").fill("acme");
    await app.field("Sandbox").fill("qa");
    await app.button("Add connection").click();
    await submitJwt(app, mock.lastValue);
    await assertBeside(app.field("JWT"), /This is an API token/);
    await check(app, "sign in");
  });

  await app.step("a JWT that the server refuses is not kept", async () => {
    mock.intercept = () => ({ status: 401 });
    await submitJwt(app, fakeJwt());
    await assertBeside(app.field("JWT"), /did not accept the sign-in/);
    assert.equal(await keyringEntries(app), 0);
    mock.behave();
  });

  await app.step("a server with no login route points to pasting", async () => {
    await app.radio("E-mail and password").click();
    await app.field("E-mail").fill("admin@example.com");
    await app.field("Password").fill("correct horse");
    await check(app, "sign in with a password");
    await submitSignIn();
    await assertBeside(app.field("JWT"), /no sign-in at \/api\/auth\/local.*paste the JWT/);
  });

  await app.step("a password signs in, and neither it nor the JWT is left about", async () => {
    mock.intercept = (call, proceed) =>
      call.path === "/api/auth/local" ? { status: 200, body: { data: { jwt } } } : proceed();
    await app.radio("E-mail and password").click();
    await submitSignIn();
    await assertListed(app, ["ERP sync"]);
    const credentials = { identifier: "admin@example.com", password: "correct horse" };
    assert.deepEqual(mock.writes.at(-1).body, credentials);
    assertNowhere(app, "correct horse", jwt.slice(0, 90));
    assert.ok(!(await app.browser.getPageSource()).includes(jwt.slice(0, 90)));
    await check(app, "list");
  });

  await app.step("a JWT of 8,000 characters comes back from the keyring exactly", async () => {
    await app.quit();
    mock.calls = [];
    await app.launch();
    await assertListed(app, ["ERP sync"]);
    const { authorization, "x-client-id": client, "x-tenant-id": sandbox } = mock.calls[0].headers;
    assert.deepEqual([authorization, client, sandbox], [`Bearer ${jwt}`, "acme", "qa"]);
    assert.equal(await keyringEntries(app), 9);
  });

  await app.step("signing out removes every part, and the list", async () => {
    await connectionMenu(app, "Sign out");
    await app.role("heading", "Sign in to see the tokens").waitFor();
    await connectionBar(app).waitForText(/Signed out/);
    assert.equal(await keyringEntries(app), 0);
    await check(app, "signed out");
  });

  await app.step("another server gets neither the JWT nor the old list", async () => {
    await app.button("Sign in").click();
    await pasteJwt(app, jwt);
    await connectionMenu(app, "Edit connection…");
    await app.button("Test connection").click();
    await app.dialog().waitForText(/Connected/);
    await app.field("Base URL").fill(other.url);
    await app.button("Test connection").click();
    await app.dialog().waitForText(/asks for a sign-in/);
    await app.button("Save").click();
    await signInDialog(app).waitFor();
    await assertListed(app, []);
    assert.equal(await keyringEntries(app), 0);
    assert.deepEqual(
      other.calls.filter(({ headers }) => headers.authorization),
      [],
    );
    await pasteJwt(app);
    await assertListed(app, ["Elsewhere"]);
  });

  await app.step("removing it removes its JWT and no token", async () => {
    await connectionMenu(app, "Remove connection…");
    await app.button("Remove connection").waitFor();
    await check(app, "remove");
    await app.button("Remove connection").click();
    await app.role("heading", TENANT).waitFor();
    assert.equal(await app.button("Acme Production").count(), 0);
    assert.equal(await keyringEntries(app), 0);
    assert.deepEqual(other.writes, []);
  });
});
