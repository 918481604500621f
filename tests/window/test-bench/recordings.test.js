import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../support/parallel.js";
import { binDir } from "../../support/paths.js";
import { Background } from "../../support/process.js";
import { eventually } from "../../support/wait.js";
import { MockServer } from "../remote/mock-server.js";
import { assertNowhere, saveConnections } from "../remote/steps.js";
import { Key, windowTest } from "../support/index.js";
import { assertBeside, chooseFromMenu, findOverflow } from "../support/steps.js";
import {
  draftForwarding,
  forwardingBanner,
  openRecordings,
  REAL_TOKEN,
  startForwarding,
} from "./recording-steps.js";

const UNITS = { data: [{ id: 1, name: "<b>Real</b> unit" }] };

const remote = await MockServer.start();
remote.intercept = ({ path }) =>
  path === "/api/alerts/9"
    ? { status: 404, body: { error: "gone" } }
    : { status: 200, body: UNITS };

const seed = (admin) => admin.createToken({ name: "ERP sync", isFullAccess: true });
const prepare = (app) =>
  saveConnections(
    app,
    { baseUrl: remote.url, environment: "Production" },
    { baseUrl: remote.url, name: "Audit", isReadOnly: true },
  );

windowTest("record, then replay", { seed, prepare, tenants: ["acme-corp", "b"] }, async (app) => {
  const admin = await app.admin();
  const erp = admin.as(app.seeded.token);
  const dialog = app.dialog();
  const banner = forwardingBanner(app);
  const writes = dialog.checkbox("Forward writes too");
  const recordings = app.role("grid", "Recordings");
  const selected = app.role("complementary", "Selected recording");
  const har = join(app.desktop.home, "plant.har");
  await app.resize(960, 600);

  async function check(screen) {
    await app.screenshot(screen);
    assert.deepEqual(await app.browser.execute(findOverflow), [], screen);
    await app.assertAccessible();
  }

  await app.step("a read-only connection forbids writes, and Production confirms", async () => {
    await openRecordings(app);
    await app.text("No recordings yet").waitFor();
    await check("no recordings");
    await draftForwarding(app, "Audit (Staging)");
    await dialog.waitForText(/Real plant data will be on this computer, unencrypted/);
    await assertBeside(writes, /read-only/);
    assert.equal(await writes.isEnabled(), false);
    await check("forwarding");
    await dialog.field("Connection").choose("Acme (Production)");
    await eventually(async () => assert.equal(await dialog.field("Real token").value(), ""));
    await dialog.field("Real token").paste(REAL_TOKEN);
    await writes.click();
    await dialog.field("Type Acme to confirm").fill("Acne");
    await dialog.button("Start recording").click();
    await assertBeside(dialog.field("Type Acme to confirm"), /On Production/);
    await check("forwarding writes");
    await erp.data("POST", "/api/units", { name: "Local unit" });
    assert.deepEqual(remote.calls, []);

    await dialog.field("Type Acme to confirm").fill("Acme");
    await app.press(Key.Enter);
    await banner.waitForText(/forwards reads and writes to Acme \(Production\)/);
    await check("recording writes");
    await erp.data("POST", "/api/alerts", { level: 2 });
    assert.deepEqual(remote.writes[0].body, { level: 2 });
  });

  await app.step("the banner is on every screen, and goes with the server", async () => {
    for (const name of ["b", /^Audit/, "acme-corp"]) {
      await app.button(name).click();
      await app.role("heading", name).waitFor();
      assert.ok((await banner.content()).includes(remote.url));
    }
    await app.button(/^Local server/).click();
    await app.button("Stop server").click();
    await dialog.button("Start server").waitFor();
    await app.press(Key.Escape);
    await app.text("The local server is stopped").waitFor();
    await banner.waitForGone();
    await app.button("Start server").click();
  });

  await app.step("reads go out with the real token and are kept, and writes stay", async () => {
    await openRecordings(app);
    await startForwarding(app, "Acme (Production)");
    await banner.waitForText(/forwards reads to Acme/);
    remote.calls = [];
    assert.deepEqual((await erp.send("GET", "/api/units?page=1")).body, UNITS);
    assert.equal(await erp.status("GET", "/api/alerts/9"), 404);
    await erp.data("POST", "/api/inspections", {});
    assert.deepEqual(
      remote.calls.map(({ method, headers }) => [method, headers.authorization]),
      range(2).map(() => ["GET", `Bearer ${REAL_TOKEN}`]),
    );
    await recordings.row(/GET \/api\/units\?page=1 200/).click();
    await selected.role("region", "Recorded reply").waitForText(/"name": "<b>Real<\/b> unit"/);
    await check("recordings small");
  });

  await app.step("meanwhile the console says so, and Records shows the tenant’s own", async () => {
    await app.radio("Console").click();
    await app.text(/which may forward it to Acme \(Production\)/).waitFor();
    await app.radio("Records").click();
    await app.role("navigation", "Resources").button("Units 1").click();
    await app.row(/Local unit/).waitFor();
    assert.equal(remote.calls.length, 2);
  });

  await app.step("offline the recording answers, and Activity says who did", async () => {
    await app.button("Stop forwarding acme-corp").click();
    await banner.waitForGone();
    remote.stop();
    assert.deepEqual((await erp.send("GET", "/api/units?page=1")).body, UNITS);
    assert.equal((await erp.data("GET", "/api/units"))[0].name, "Local unit");
    await app.tab("Activity").click();
    await app.row(/alerts\/9.*Forwarded/).waitFor();
    await app.row(/page=1.*Replayed/).waitFor();
    assert.equal(await app.button("Add this route").count(), 0);
    await check("activity sources");
    await app.row(/GET \/api\/units 200/).click();
    for (const source of ["The tenant’s records", "A recording"]) {
      await app.role("region", "Selected row").waitForText(new RegExp(`Answered by\\s+${source}`));
      await app.press(Key.ArrowDown);
    }
  });

  await app.step("a recorded path gets a permission, and no reply of its own", async () => {
    const request = { method: "GET", url: "https://plant.test/search?q=pump" };
    const entries = [{ request, response: { status: 200, content: { text: "[7]" } } }];
    await admin.data("POST", "/_local/recordings", { log: { entries } });
    await erp.send("GET", "/search?q=pump");
    await app.field("Token").choose("ERP sync");
    await app.button("Set permission of GET /search").click();
    await dialog.field("Permission").choose("Units");
    await dialog.field("Action").choose("read");
    await check("route for a permission");
    await dialog.button("Add route").click();
    await dialog.waitForGone();
    const reader = admin.as((await admin.createToken({ name: "R", grants: { units: "R" } })).token);
    assert.deepEqual((await reader.send("GET", "/search?q=pump")).body, [7]);
    assert.equal(await reader.status("GET", "/search?q=valve"), 404);
    const [{ id }] = await admin.data("GET", "/_local/recordings?search=pump");
    await admin.data("DELETE", `/_local/recordings/${id}`);
  });

  await app.step("a deleted recording answers no more", async () => {
    await openRecordings(app);
    await chooseFromMenu(app, "Recording actions", "Export recordings…");
    await app.chooseFile(har);
    await app.text(`Saved ${har}`).waitFor();
    await recordings.row(/units\?page=1/).click();
    await selected.button("Delete…").click();
    await app.alertDialog().button("Delete recording").click();
    await app.alertDialog().waitForGone();
    await recordings.row(/units\?page=1/).waitForGone();
    assert.equal((await erp.data("GET", "/api/units?page=1"))[0].name, "Local unit");
    await chooseFromMenu(app, "Recording actions", "Delete all recordings…");
    await app.alertDialog().button("Delete all").click();
    await app.text("No recordings yet").waitFor();
  });

  await app.step("a HAR file brings them back, and says what it left out", async () => {
    const { log } = JSON.parse(readFileSync(har, "utf8"));
    const units = log.entries.find(({ request }) => request.url.endsWith("/api/units?page=1"));
    const like = (change) => ({ ...units, request: { ...units.request, ...change } });
    const pages = range(30).map((n) => like({ url: units.request.url.replace(/1$/, n + 1) }));
    const entries = [...pages, { ...units, response: { ...units.response, status: 304 } }];
    writeFileSync(har, JSON.stringify({ log: { ...log, entries } }));
    await chooseFromMenu(app, "Recording actions", "Import recordings…");
    await dialog.waitForText(/unencrypted/);
    await check("import recordings");
    await dialog.button("Choose a file…").click();
    await app.chooseFile(har);
    await dialog.role("status").waitForText(/Imported 30 recordings\.\s+Left out 1/);
    await check("imported recordings");
    await dialog.button("Done").click();
    assert.deepEqual((await erp.send("GET", "/api/units?page=30")).body, UNITS);

    await app.text(/^30 of [\d,]+ kept/).waitFor();
    await check("recordings list");
    await app.button("Next page").click();
    await app.text("Page 2 of 2").waitFor();
    await app.role("searchbox", "Search recordings").fill("page=17");
    await app.text("Page 1 of 1").waitFor();
    await recordings.row(/page=17/).waitFor();
    await app.role("searchbox", "Search recordings").fill("turbine");
    await app.text("No recording matches").waitFor();
  });

  await app.step("forwarding ends with the app, and leaves the real token nowhere", async () => {
    await remote.listen();
    await startForwarding(app, "Audit (Staging)");
    assert.deepEqual((await erp.send("GET", "/api/sensors")).body, UNITS);
    assertNowhere(app, REAL_TOKEN);
    await app.restart();
    assert.deepEqual(await erp.data("GET", "/api/components"), []);
    assertNowhere(app, REAL_TOKEN);
  });

  await app.step("the banner goes with its tenant", async () => {
    await app.button("acme-corp").click();
    await openRecordings(app);
    await startForwarding(app, "Audit (Staging)");
    await chooseFromMenu(app, "Tenant actions", "Delete tenant…");
    await app.field("Type acme-corp to confirm").fill("acme-corp");
    await app.button("Delete tenant").click();
    await app.role("heading", "b").waitFor();
    await banner.waitForGone();
  });
});

async function forwardElsewhere(app) {
  saveConnections(app, { baseUrl: remote.url });
  const args = ["--listen", "127.0.0.1:0", "--default-client", "acme-corp", "--forward", "Acme"];
  app.server = new Background(
    join(binDir, "tgmctl"),
    ["serve", "--yes", "--data-dir", app.dataDir, ...args],
    { input: `${REAL_TOKEN}\n`, env: app.desktop.env },
  );
  await app.server.printed(/^Listening on/m);
}

windowTest(
  "the banner shows what tgmctl serve forwards",
  { prepare: forwardElsewhere },
  async (app, t) => {
    t.after(() => app.server.stop());
    const banner = forwardingBanner(app);
    await banner.waitForText(/forwards reads to Acme \(Staging\)/);
    await app.button(/^Acme/).click();
    await app.role("heading", /^Acme/).waitFor();
    await app.restart();
    await app.role("heading", /^Acme/).waitFor();
    await banner.waitFor();
    await app.button("Stop forwarding acme-corp").click();
    await banner.waitForGone();
  },
);
