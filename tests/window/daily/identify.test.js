import assert from "node:assert/strict";
import { MockServer } from "../remote/mock-server.js";
import { assertNowhere } from "../remote/steps.js";
import { eventually, Key, windowTest } from "../support/index.js";
import { assertBeside, assertFocused, closeReveal, copyToken, details } from "../support/steps.js";
import { connect } from "./targets.js";

const options = {
  tenants: ["acme-corp", "northwind-hydro"],
  seed: async (_admin, server) =>
    (await server.admin("northwind-hydro")).createToken({ name: "Leaked", grants: { unit: "R" } }),
};

windowTest(
  "a leaked value is identified wherever it belongs, and revoked",
  options,
  async (app) => {
    const mock = await MockServer.start("Bystander", "Remote leak");
    await connect(app, { baseUrl: mock.url });
    const admin = await app.admin("northwind-hydro");
    const leaked = app.seeded;
    const dialog = app.dialog("Identify a token");
    const field = app.field("Token or log line");
    async function identify(text) {
      await field.paste(text);
      await dialog.button("Identify").click();
    }
    await app.button("Identify a token").click();

    await app.step("text without a token is explained beside the field", async () => {
      await identify("GET /api/units 401");
      await assertBeside(field, /No whole token was found/);
    });

    await app.step("an unknown value matches nothing", async () => {
      await identify(`tgm_${"z".repeat(64)}`);
      await dialog.waitForText(/No match\./);
    });

    await app.step(
      "a local match is exact, a remote one probable, and neither is a use",
      async () => {
        await identify(`10:42 auth="Bearer ${leaked.token}"\n10:43 ?key=${mock.lastValue}&page=2`);
        await dialog.role("region", "Leaked").waitForText(/northwind-hydro.*Exact match/s);
        await dialog.role("region", "Remote leak").waitForText(/Acme.*Probable match/s);
        assert.equal(await dialog.role("region").count(), 2);
        assert.equal((await admin.token(leaked.id)).lastUsedAt, null);
        await app.assertAccessible();
        await app.screenshot("identify");
      },
    );

    await app.step("the match is revoked on its own server, not the one in view", async () => {
      await dialog.role("region", "Leaked").button("Revoke").click();
      await app.alertDialog("Revoke Leaked?").waitForText(/northwind-hydro/);
      await app.button("Revoke token").click();
      await dialog.role("region", "Leaked").waitForText(/Revoked/);
      assert.equal((await admin.token(leaked.id)).status, "REVOKED");
      assert.deepEqual(mock.writes, []);
    });

    await app.step("the values went to no remote and to no file", async () => {
      await dialog.role("region", "Leaked").button("Show").click();
      await details(app).role("heading", "Leaked").waitFor();
      const sent = JSON.stringify(
        mock.calls.map((call) => ({ ...call, query: String(call.query) })),
      );
      for (const value of [leaked.token, mock.lastValue]) assert.ok(!sent.includes(value.slice(4)));
      assertNowhere(app, leaked.token, mock.lastValue);
    });
  },
);

windowTest("a leak on Production is stopped, whatever its name", {}, async (app) => {
  const name = "Northern plant – nightly export of the “inspections” table to the ERP system’s hub";
  const mock = await MockServer.start("Hidden", name);
  const [hidden, leaked] = mock.tokens;
  hidden.tokenPreview = "";
  leaked.tokenPreview = `tgm_****${mock.lastValue.slice(-4)}`;
  await connect(app, { baseUrl: mock.url, environment: "Production" });
  await app.button("Identify a token").click();
  await app.field("Token or log line").paste(mock.lastValue);
  await app.button("Identify").click();
  await app.dialog("Identify a token").waitForText(/Not searched in full.*1 of its 2 tokens/s);
  const match = app.role("region", name);
  const field = app.field(`Type ${name} to confirm`);

  await app.step("it is regenerated, with its name copied", async () => {
    await match.button("Regenerate").click();
    await app.button("Copy the text to type").click();
    await eventually(async () => assert.equal(await app.clipboard(), name));
    await app.assertAccessible();
    await app.screenshot("type to confirm");
    await field.paste(name);
    await app.button("Regenerate token").click();
    assert.equal(await copyToken(app), mock.lastValue);
    await closeReveal(app);
    await match.waitForText(/no longer works/);
  });

  await app.step("it is revoked, with its name typed on a plain keyboard", async () => {
    await match.button("Revoke").click();
    await assertFocused(field);
    await app.type(name.replace("–", "-").replace(/[“”]/g, '"').replace("’", "'"));
    await app.press(Key.Enter);
    await match.waitForText(/Revoked/);
    assert.equal(leaked.status, "REVOKED");
  });
});
