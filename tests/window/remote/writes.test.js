import assert from "node:assert/strict";
import { eventually, Key, windowTest } from "../support/index.js";
import {
  assertFocused,
  chooseFromMenu,
  closeReveal,
  copyToken,
  details,
  draftToken,
  editToken,
  openToken,
} from "../support/steps.js";
import { fakeJwt, MockServer } from "./mock-server.js";
import {
  connectionBar,
  connectionMenu,
  pasteJwt,
  saveConnections,
  signIn,
  signInDialog,
} from "./steps.js";

const mock = await MockServer.start("ERP sync", "Old importer");
const prepare = (app) => saveConnections(app, { baseUrl: mock.url, environment: "Production" });
const sent = () => mock.writes.map(({ method, path }) => `${method} ${path}`);

windowTest("changes on a remote server do no silent damage", { prepare }, async (app) => {
  const [erp] = mock.tokens;
  const step = (title, body) =>
    app.step(title, () => {
      mock.calls = [];
      mock.behave();
      return body();
    });
  const loseNextWrite = () => {
    mock.intercept = ({ method }, proceed) => {
      const reply = proceed();
      if (method === "GET") return reply;
      mock.behave();
    };
  };
  /** Calls a command without going through the UI. Gives `{ reply }` or `{ failure }`. */
  const invoke = (command, call) =>
    app.browser.executeAsync(
      (name, args, done) => {
        window.__TAURI_INTERNALS__.invoke(name, args).then(
          (reply) => done({ reply }),
          (failure) => done({ failure }),
        );
      },
      command,
      call,
    );
  let channels = 0;
  async function refusalOfRevoking(typed) {
    const target = { kind: "remote", id: "connection-0" };
    const request = { kind: "revoke", id: "1" };
    const { reply: plan } = await invoke("plan_change", { target, request });
    const answer = { typed, isValueSaved: false };
    // A change is sent once for each channel.
    const events = `__CHANNEL__:${++channels}`;
    const { failure } = await invoke("apply_change", { target, plan, answer, events });
    await invoke("forget_change", { id: channels });
    return failure;
  }
  async function confirm(label, name) {
    await app.alertDialog().waitForText(/Acme\s+· Production/);
    await assertFocused(app.field(`Type ${name} to confirm`));
    assert.equal(await app.button(label).isEnabled(), false);
    await app.type(name);
    await app.button(label).click();
  }
  await signIn(app, "Acme Production");

  await step("an edit keeps unknown resources and spellings, and all else", async () => {
    erp.permissions.unshift({ resourceName: "maintenance_record", canRead: true });
    await editToken(app, "ERP sync");
    assert.ok(await app.checkbox("maintenance_record read").isChecked());
    assert.ok(await app.checkbox("unit read").isChecked());
    assert.equal(await app.checkbox("work_order read").count(), 0);
    await app.checkbox("outage read").click();
    await app.button("Save 1 change").click();
    await app.alertDialog("Give ERP sync more access?").waitForText(/\+ Outage: read/i);
    assert.deepEqual(sent(), []);
    await confirm("Save changes", "ERP sync");
    await app.text("Saved ERP sync").waitFor();
    await app.role("status").role("img", "Success").waitFor();
    const [{ body }] = mock.writes;
    assert.deepEqual([erp.name, erp.expiresAt], ["ERP sync", "2099-01-01T10:30:00Z"]);
    const names = body.permissions.map(({ resourceName }) => resourceName);
    assert.deepEqual(names.sort(), ["maintenance_record", "outage", "units"]);
  });

  await step("someone else’s change is shown before anything is sent", async () => {
    await editToken(app, "ERP sync");
    await app.field("Description").fill("Nightly");
    erp.permissions.push({ resourceName: "inspection", canDelete: true });
    await app.button("Save 1 change").click();
    await app.role("alert").text("+ Inspections: delete").waitFor();
    assert.deepEqual(sent(), []);
    await app.button("Save 1 change").click();
    await details(app).text("Nightly").waitFor();
    assert.equal(mock.writes.length, 1);
    assert.equal(erp.permissions.length, 4);
  });

  await step("a field that the server ignored is reported", async () => {
    mock.intercept = ({ method }, proceed) => (method === "PUT" ? { status: 200 } : proceed());
    await editToken(app, "ERP sync");
    await app.checkbox("inspection delete").click();
    await app.button("Save 1 change").click();
    await app.alertDialog("Check what was saved").waitForText(/Inspections/);
    await app.button("Close").click();
  });

  await step("a double click makes one token, with no local-only field", async () => {
    const release = mock.hold(({ method }) => method === "POST");
    await draftToken(app, "Once", "unit read");
    assert.equal(await app.field("Environment prefix").count(), 0);
    await app.text(/A remote server chooses the token’s prefix/).waitFor();
    const corner = (button) => button.getBoundingClientRect().toJSON();
    const { x, y } = await app.button("Create token").evaluate(corner);
    const onButton = { x: Math.round(x) + 9, y: Math.round(y) + 9 };
    await app.browser.action("pointer").move(onButton).down().up().down().up().perform();
    await eventually(() => assert.equal(mock.writes.length, 1));
    release();
    assert.equal(await copyToken(app), mock.lastValue);
    await closeReveal(app);
    assert.deepEqual(sent(), ["POST /api/admin/tokens"]);
    assert.ok(!("environment" in mock.writes[0].body));
  });

  await step("the reveal stays open when the refresh after a create fails", async () => {
    await draftToken(app, "Unlisted", "unit read");
    mock.intercept = ({ method }, proceed) =>
      method === "GET" && mock.writes.length > 0 ? { status: 403 } : proceed();
    await app.button("Create token").click();
    await eventually(async () => assert.match(await app.content(), /This list was loaded/));
    assert.equal(await copyToken(app), mock.lastValue);
    await closeReveal(app);
    mock.behave();
    await app.button("Try again").click();
    await app.row(/Unlisted/).waitFor();
  });

  await step("a value that arrives after the editor was left is still revealed", async () => {
    const release = mock.hold(({ method }) => method === "POST");
    await draftToken(app, "Late", "unit read");
    await app.button("Create token").click();
    await eventually(() => assert.equal(mock.writes.length, 1));
    await app.button("acme-corp").click();
    await app.alertDialog("Leave while it is being saved?").button("Leave").click();
    await app.role("heading", "acme-corp").waitFor();
    release();
    await app.dialog("Late is ready").waitForText(/Acme\s+· Production/);
    assert.equal(await copyToken(app), mock.lastValue);
    await closeReveal(app);
    await app.button("Acme Production").click();
  });

  await step("lost replies are not retried, and regeneration is offered", async () => {
    loseNextWrite();
    await draftToken(app, "Lost", "unit read");
    await app.button("Create token").click();
    await app.alertDialog("The outcome is unknown").waitForText(/The token exists/);
    assert.deepEqual(sent(), ["POST /api/admin/tokens"]);
    await app.assertAccessible();
    await app.screenshot("remote lost reply");

    loseNextWrite();
    await confirm("Regenerate token", "Lost");
    await app.alertDialog("The outcome is unknown").waitForText(/The old value has stopped/);
    assert.equal(mock.writes.length, 2);
    await confirm("Regenerate token", "Lost");
    assert.equal(await copyToken(app), mock.lastValue);
    await closeReveal(app);
    assert.equal(mock.tokens.filter(({ name }) => name === "Lost").length, 1);
  });

  await step("a late reveal that takes the clipboard cannot lose the one beneath it", async () => {
    const release = mock.hold(({ method, path }) => method === "POST" && path.endsWith("/tokens"));
    await draftToken(app, "Late", "unit read");
    await app.button("Create token").click();
    await eventually(() => assert.equal(mock.writes.length, 1));
    await app.button("Cancel").click();
    await app.button("Leave").click();
    await openToken(app, "Once");
    await chooseFromMenu(app, "More", "Regenerate…");
    await confirm("Regenerate token", "Once");
    await copyToken(app);

    release();
    const late = app.dialog("Late is ready");
    await late.button("Copy token").click();
    await late.waitForText(/Copied\./);
    await late.button("Done").click();
    await late.waitForGone();
    await app.button("Done").click();
    await app.button("Close anyway").click();
  });

  await step("a refused JWT asks for a sign-in and keeps the form", async () => {
    await draftToken(app, "Kept", "outage update");
    mock.intercept = () => ({ status: 401, body: { error: { code: "TOKEN_EXPIRED" } } });
    await app.button("Create token").click();
    await app.field("JWT").waitFor();
    mock.behave();
    await pasteJwt(app);
    await app.text("Signed in. The change was not made: try again.").waitFor();
    await app.role("status").role("img", "Warning").waitFor();
    await app.text(/did not accept the sign-in/).waitForGone();
    assert.equal(mock.writes.length, 1);
  });

  await step("so does a JWT that expires while the form is open", async () => {
    // Double the JWT's lifetime until it outlasts the sign-in, so that it expires soon after.
    let seconds = 1;
    await eventually(async () => {
      seconds *= 2;
      const call = { id: "connection-0", pasted: fakeJwt({ seconds }) };
      assert.equal((await invoke("sign_in_with_jwt", call)).failure, undefined);
    });
    await app.text("Your sign-in has expired.").waitFor();
    await app.screenshot("remote expired under a form");
    await app.button("Sign in").click();
    await pasteJwt(app);
    await app.button("Create token").click();
    await copyToken(app);
    await closeReveal(app);
    const [{ body }] = mock.writes;
    assert.deepEqual([body.name, body.permissions[0].canUpdate], ["Kept", true]);
  });

  await step("Escape closes a dialog whose focused Sign in button has gone", async () => {
    await openToken(app, "Old importer");
    await details(app).button("Revoke").click();
    // The field shows that the plan has been read, so the refusal meets the change itself.
    await app.field("Type Old importer to confirm").waitFor();
    mock.intercept = () => ({ status: 401 });
    await confirm("Revoke token", "Old importer");
    await signInDialog(app).button("Cancel").click();
    mock.behave();
    await app.alertDialog().button("Sign in").click();
    await pasteJwt(app, fakeJwt({ seconds: 59 }));
    await app.alertDialog().button("Sign in").waitForGone();
    await app.press(Key.Escape);
    await app.alertDialog().waitForGone();
  });

  await step("a sign-in in its last minute is still to expire", async () => {
    await connectionBar(app).waitForText(/Sign-in expires in a moment/);
    await connectionMenu(app, "Sign in again…");
    await pasteJwt(app);
  });

  await step("on Production, regenerate, revoke and delete ask for the name", async () => {
    await openToken(app, "Old importer");
    await chooseFromMenu(app, "More", "Regenerate…");
    await confirm("Regenerate token", "Old importer");
    await copyToken(app);
    await closeReveal(app);
    await details(app).button("Revoke").click();
    await confirm("Revoke token", "Old importer");
    await details(app).text("Revoked").waitFor();
    await chooseFromMenu(app, "More", "Delete…");
    await confirm("Delete token", "Old importer");
    await app.text("Deleted Old importer").waitFor();
    await details(app).waitForGone();
    const path = "/api/admin/tokens/2";
    assert.deepEqual(sent(), [`POST ${path}/regenerate`, `POST ${path}/revoke`, `DELETE ${path}`]);
  });

  await step("the name is demanded beneath the window too", async () => {
    assert.equal((await refusalOfRevoking("")).message, "On Production, type ERP sync to confirm");
    assert.deepEqual(sent(), []);
  });

  await step("read-only is shown in the window and enforced beneath it", async () => {
    await connectionMenu(app, "Edit connection…");
    await app.role("switch", "Read-only").click();
    await app.button("Save").click();
    await openToken(app, "ERP sync");
    for (const name of ["New token", "Edit", "Revoke"])
      assert.equal(await app.button(name).isEnabled(), false, name);
    assert.equal((await refusalOfRevoking("ERP sync")).kind, "readOnly");
    assert.deepEqual(sent(), []);
  });
});
