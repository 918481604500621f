import assert from "node:assert/strict";
import { serve, TENANT, windowTest } from "../support/index.js";
import {
  assertListed,
  closeReveal,
  copyToken,
  details,
  draftToken,
  editToken,
} from "../support/steps.js";
import {
  assertNowhere,
  connectionBar,
  keyringEntries,
  pasteJwt,
  signInDialog,
  submitJwt,
} from "./steps.js";

async function connect(app, server, opener) {
  await app.button(opener).click();
  await app.field("Name").fill("Acme");
  await app.radio("Staging").click();
  await app.field("Base URL").fill(` ${server.url.replace("http://", "")}/api/ `);
  await app.field("Client id").fill(TENANT);
  await app.button("Add connection").click();
  await signInDialog(app).waitFor();
}

async function createEditAndRevoke(app, admin) {
  await draftToken(app, "ERP sync", "unit read");
  await app.button("Create token").click();
  const holder = admin.as(await copyToken(app));
  await closeReveal(app);
  assert.equal(await holder.status("GET", "/api/units"), 200);
  assert.equal(await holder.status("GET", "/api/inspections"), 403);

  await editToken(app, "ERP sync");
  await app.checkbox("inspection read").click();
  await app.button("Save 1 change").click();
  await app.text("Saved ERP sync").waitFor();
  assert.equal(await holder.status("GET", "/api/inspections"), 200);

  await details(app).button("Revoke").click();
  await app.alertDialog().waitForText(/Acme\s+· Staging/);
  await app.button("Revoke token").click();
  await details(app).text("Revoked").waitFor();
  assert.equal(await holder.status("GET", "/api/units"), 401);
  return holder.credential;
}

windowTest("a remote server, with a keyring", { keyring: true, tenants: [] }, async (app, t) => {
  const server = await serve({ tenants: [TENANT, "northwind"] });
  t.after(() => server.stop());
  const admin = await server.admin();
  await admin.createToken({ name: "Already there" });

  await app.step("another client’s JWT is told from a bad one", async () => {
    await connect(app, server, "Or connect to a TGM server");
    await submitJwt(app, (await server.admin("northwind")).credential);
    await signInDialog(app).waitForText(/issued for northwind/);
  });

  await app.step("a pasted JWT signs in, and its expiry is shown", async () => {
    const jwt = admin.credential;
    await pasteJwt(app, `"Bearer ${jwt.slice(0, 40)}\n${jwt.slice(40)}"\n`);
    await assertListed(app, ["Already there"]);
    await connectionBar(app).waitForText(/Sign-in expires in 1 day/);
    assert.doesNotMatch(await app.content(), /keyring/);
    assert.equal(await keyringEntries(app), 2);
  });

  await app.step("it is still signed in after a restart", async () => {
    await app.restart();
    await assertListed(app, ["Already there"]);
  });

  await app.step("tokens are created, edited and revoked, leaving no secret behind", async () => {
    const value = await createEditAndRevoke(app, admin);
    assertNowhere(app, value, admin.credential);
  });

  await app.step("with the keyring locked, the app opens and signs in for this run", async () => {
    await app.quit();
    await app.desktop.lockKeyring();
    await app.launch();
    await app.text(/Sign-in lasts until you quit/).waitFor();
    await app.button("Sign in").click();
    await pasteJwt(app, admin.credential);
    await app.row(/Already there/).waitFor();
    assertNowhere(app, admin.credential);
  });
});

windowTest("a remote server, with no keyring", {}, async (app, t) => {
  const server = await serve();
  t.after(() => server.stop());
  const admin = await server.admin();

  await app.step("it says that sign-in lasts until the app quits", async () => {
    await connect(app, server, "Connect to a server");
    await signInDialog(app).waitForText(/No system keyring.*until you quit/);
    assert.equal(await app.button("Ask the keyring again").count(), 0);
    await pasteJwt(app, admin.credential);
    await app.text(/Sign-in lasts until you quit/).waitFor();
  });

  await app.step("tokens are created, edited and revoked, on that server alone", async () => {
    const value = await createEditAndRevoke(app, admin);
    assertNowhere(app, value, admin.credential);
    assert.deepEqual(await (await app.admin(TENANT)).tokens(), []);
  });

  await app.step("a restart keeps the connection and forgets the JWT", async () => {
    await app.restart();
    await app.role("heading", "Sign in to see the tokens").waitFor();
  });

  await app.step("the last list is there on request, with its age", async () => {
    await app.button("Show them as last seen").click();
    await app.role("alert").waitForText(/This list was loaded/);
    await app.button("Revoked 1").waitFor();
  });
});
