import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, TENANT, windowTest } from "../support/index.js";
import {
  assertLabelsFit,
  assertListed,
  details,
  draftToken,
  listedNames,
  openToken,
} from "../support/steps.js";
import { MockServer } from "./mock-server.js";
import { saveConnections, signIn } from "./steps.js";

const north = await MockServer.start("North sync");
const south = await MockServer.start(...Array.from({ length: 60 }, (_, n) => `South ${n + 1}`));
south.pageSize = 25;

const prepare = (app) =>
  saveConnections(
    app,
    { name: "North", baseUrl: north.url },
    { name: "South", baseUrl: south.url, environment: "Development" },
    { name: "Northwind Hydro, east plant", baseUrl: north.url, environment: "Production" },
  );

windowTest("lists from paged, slow and absent servers", { prepare }, async (app) => {
  const refresh = () => app.button("Refresh").click();
  await app.resize(960, 600);

  await app.step("a long connection name is shown whole", async () => {
    await app.button(/^Northwind Hydro/).click();
    await app.role("heading", /^Northwind Hydro/).waitFor();
    await app.button("Connection actions").waitFor();
    await assertLabelsFit(app);
  });

  await app.step("a token on the last page is found and revoked", async () => {
    await signIn(app, "South Development");
    await app.button("All 60").waitFor();
    await app.role("searchbox").fill("South 60");
    await openToken(app, "South 60");
    await details(app).button("Revoke").click();
    await app.button("Revoke token").click();
    await details(app).text("Revoked").waitFor();
    assert.equal(south.tokens[59].status, "REVOKED");
    await app.role("searchbox").fill("");
  });

  await app.step("local-only features are absent, with a line saying why", async () => {
    assert.deepEqual(await app.tab().contents(), ["Tokens", "Access", "History", "Review"]);
    await app.text(/Activity and the test bench need a local tenant/).waitFor();
    assert.deepEqual(
      south.calls.filter(({ path }) => !path.startsWith("/api/admin/tokens")),
      [],
    );
  });

  await app.step("a server that ignores the page gives a list marked incomplete", async () => {
    south.intercept = ({ query }, proceed) => {
      query.delete("page");
      return proceed();
    };
    await refresh();
    await app.role("alert").waitForText(/incomplete.*sent 25 of 60/);
    south.behave();
    await refresh();
    await app.button("All 60").waitFor();
  });

  await app.step(
    "a time that cannot be read, or is only listed, does not pass for never",
    async () => {
      const times = { createdAt: "2020-01-01", lastUsedAt: "30/12/2020", expiresAt: "31/12/2099" };
      Object.assign(north.tokens[0], times);
      await signIn(app, "North Staging");
      await app.row(/North sync/).waitForText(/Unknown\s*Unknown$/);
      await openToken(app, "North sync");
      await details(app).text("Units").waitFor();
      assert.match(await details(app).content(), /Last used\s*30\/12\/2020/);
      assert.equal(await app.button("Revoke it").count(), 0);
      await app.button("Close details").click();
    },
  );

  await app.step("a slow reply blocks nothing and appears under no other connection", async () => {
    north.add({ name: "North late", isFullAccess: true });
    north.calls = [];
    const release = north.hold(() => true);
    await refresh();
    await eventually(() => assert.notEqual(north.calls.length, 0));
    await assertListed(app, ["North sync"]);
    await app.text(/^Loaded/).waitForText(/Loaded (just now|\d)/);

    await app.button(TENANT).click();
    await app.role("heading", "No tokens yet").waitFor();
    await app.button("South Development").click();
    await app.button("All 60").waitFor();
    release();
    // The sidebar counts the late token as one that needs attention, so the reply has arrived.
    await app.button("North Staging").waitForText(/Staging\s+1/);
    assert.ok((await listedNames(app)).every((name) => name.startsWith("South")));
    await app.button("North Staging").click();
    await eventually(async () => assert.ok((await listedNames(app)).includes("North late")));
  });

  await app.step("with the server gone, the last list stays, marked with its age", async () => {
    north.stop();
    await refresh();
    await app
      .role("alert")
      .waitForText(/refused the connection.*This list was loaded (just now|\d)/s);
    assert.equal((await listedNames(app)).length, 2);
    await app.assertAccessible();
    await app.screenshot("remote stale list");
    await north.listen();
    await app.button("Try again").click();
    await app.role("alert").waitForGone();
  });

  await app.step("a 403 says that the account may not manage tokens", async () => {
    north.intercept = () => ({ status: 403, body: { status: 403, error: "Forbidden" } });
    await refresh();
    await app.role("alert").waitForText(/This account may not manage tokens/);
  });

  await app.step("the log has a line for that failure", () =>
    eventually(() => {
      const log = readFileSync(join(app.dataDir, "logs", "tgm-tokens.log"), "utf8");
      assert.match(log, /listTokens failed \(forbidden\): This account may not/);
    }),
  );

  await app.step("a form does not follow its connection to another sandbox", async () => {
    north.intercept = ({ method }, proceed) => (method === "GET" ? proceed() : { status: 302 });
    await draftToken(app, "Stays", "unit read");
    await app.button("Create token").click();
    await app.button("Edit connection…").click();
    await app.field("Sandbox").fill("qa");
    await app.button("Save").click();
    await app.button("Keep editing").click();
    await app.button("Create token").click();
    await app.role("alert").waitForText(/now leads to another server/);
    assert.equal(north.writes.length, 1);
    await app.button("Cancel").click();
    await app.button("Discard").click();
    await app.role("heading", TENANT).waitFor();
  });
});
