import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { mapParallel, range } from "../../support/parallel.js";
import { eventually, inDays, Key, windowTest } from "../support/index.js";
import { RECOUNT_ACTIVITY, runSql } from "../support/steps.js";
import { progressDuring } from "./progress.js";

const FORMULA = "=HYPERLINK(A1)";
const MARKUP = "<img src=x> 電";

async function seed(admin) {
  const grants = { inspections: "CR", work_orders: "CRU", units: "R" };
  const erp = await admin.createToken({ name: "ERP sync", expiresAt: inDays(90), grants });
  const other = await admin.createToken({ name: MARKUP, grants: { sensors: "R" } });
  const api = admin.as(erp.token);
  await api.send("POST", "/api/inspections", {});
  await api.send("GET", "/api/inspections?page=2");
  await api.send("POST", "/api/work-orders", {});
  await api.send("GET", "/api/units/99");
  await api.send("GET", "/api/components/7");
  await api.send("GET", "/api/components/8");
  await api.send("DELETE", "/api/alerts/1");
  await admin.as(other.token).send("GET", "/api/sensors", undefined, { "User-Agent": FORMULA });
  await admin.revokeToken(other.id);
  await admin.as(other.token).send("GET", "/api/sensors");
  return { erp };
}

/** The two tokens were created two hours ago. */
const prepare = (app) =>
  runSql(app.dataDir, `UPDATE activity SET at = at - 7200 WHERE id <= 2; ${RECOUNT_ACTIVITY}`);

windowTest("the Activity tab", { seed, prepare }, async (app) => {
  const admin = await app.admin();
  const { erp } = app.seeded;
  const table = app.role("grid", "Activity");
  const advice = app.role("complementary", "The least it needs");
  const changes = app.role("region", "Changes");
  const chart = (words) => app.role("img", `Calls over time: ${words}`);

  async function exportAs(format, name) {
    const file = join(app.desktop.home, name);
    await app.button("Export").click();
    await app.radio(format).click();
    if (format === "CSV") await app.assertAccessible();
    await app.button("Save as…").click();
    await app.chooseFile(file);
    await app.dialog().waitForGone();
    return readFileSync(file, "utf8").trimEnd().split(/\r?\n/);
  }

  await app.step("a token's details chart its calls and name what it never used", async () => {
    await app.row(/ERP sync/).click();
    await chart("3 allowed, 3 refused, 1 failed").waitFor();
    await app
      .role("region", "Calls")
      .waitForText(/never used\s+Work orders: read, update\s+From 7 requests/);
    await app.assertAccessible();
  });

  await app.step("requests and admin changes are listed, and each refusal says why", async () => {
    await app.tab("Activity").click();
    await chart("4 allowed, 4 refused, 1 failed").waitFor();
    await table.row(/ERP sync GET \/api\/components\/7 403 Needs components: read Grant/).waitFor();
    await table.row(/<img src=x> 電 GET \/api\/sensors 401 The token was revoked$/).waitFor();
    await table.row(/Token revoked Admin/).waitFor();
    await table.row(/GET \/api\/sensors 200/).click();
    await app.role("region", "Selected row").waitForText(/127\.0\.0\.1.*=HYPERLINK\(A1\)/);
    await app.assertAccessible();
  });

  await app.step("an export keeps a caller's text as text", async () => {
    const [header, ...rows] = await exportAs("CSV", "activity.csv");
    assert.match(header, /^\uFEFFTime \(UTC\),Kind,/);
    assert.equal(rows.length, 12);
    assert.equal(rows.filter((row) => row.includes(`,'${FORMULA},`)).length, 1);
    const lines = (await exportAs("JSON Lines", "activity.jsonl")).map((line) => JSON.parse(line));
    assert.deepEqual(lines, await admin.data("GET", "/_local/activity"));
  });

  await app.step("filters narrow by time, outcome and token", async () => {
    await app.field("Period").choose("1 hour");
    await app.text("10 rows").waitFor();
    assert.equal(await table.row(/Token created/).count(), 0);
    await app.field("Period").choose("24 hours");
    await table.row(/ERP sync Token created/).waitFor();
    for (const [outcome, rows] of [
      ["Allowed", "4 rows"],
      ["Failed", "1 row"],
      ["Admin changes", "3 rows"],
      ["Refused", "4 rows"],
    ]) {
      await app.field("Outcome").choose(outcome);
      await app.text(rows).waitFor();
    }
    await app.field("Token").choose("ERP sync");
    await app.text("3 rows").waitFor();
    await app.field("Outcome").choose("Any outcome");
    await app.text("8 rows").waitFor();
  });

  await app.step("a refused need joins the advice only once it is ticked", async () => {
    await advice.role("region", "Granted, never used").waitForText(/Work orders: read, update/);
    const refused = advice.checkbox("Components: read, 2 times");
    assert.equal(await refused.isChecked(), false);
    await app.resize(960, 600);
    await app.assertAccessible();
    await advice.button("Review and apply").click();
    await changes.waitForText(/Work orders: read, update/);
    assert.equal(await app.checkbox("component read").isChecked(), false);
    await app.button("Cancel").click();
    await app.button("Discard").click();

    await refused.click();
    await advice.button("Review and apply").click();
    await changes.waitForText(/Components: read/);
    assert.equal(await app.checkbox("alert delete").isChecked(), false);
    await app.button("Cancel").click();
    await app.button("Discard").click();
    assert.equal((await admin.token(erp.id)).permissionsSummary, erp.permissionsSummary);
  });

  await app.step("Grant opens the editor with that cell ticked", async () => {
    await table
      .row(/DELETE \/api\/alerts\/1/)
      .button("Grant")
      .click();
    assert.equal(await app.checkbox("alert delete").isChecked(), true);
    await app.button("Save 1 change").click();
    await table.row(/Token changed.*\+ Alerts: delete/).waitFor();
    assert.equal(await admin.as(erp.token).status("DELETE", "/api/alerts/1"), 404);
  });

  await app.step("a pause holds the rows still until it is lifted", async () => {
    await app.text("10 rows").waitFor();
    await app.button("Live").click();
    await app.button("Paused").waitFor();
    await admin.as(erp.token).send("GET", "/api/units?while=paused");
    await advice.waitForText(/From 9 requests/);
    assert.equal(await table.row(/while=paused/).count(), 0);
    await app.button("Paused").click();
    await table.row(/while=paused/).waitFor();
  });

  await app.step("under a flood it answers, draws few rows and exports them all", async () => {
    const api = admin.as(erp.token);
    const flood = mapParallel(range(2_500), 8, (n) => api.send("GET", `/api/units?n=${n}`));
    await table.row(/units\?n=/).waitFor();
    await app.field("Outcome").choose("Refused");
    await app.text("3 rows").waitFor();
    await app.field("Outcome").choose("Allowed");
    await flood;
    await app.text("2,504 rows").waitFor();
    assert.ok((await table.row().count()) < 30);
    const shown = await progressDuring(app, async () => {
      const ids = (await exportAs("JSON Lines", "flood.jsonl")).map((line) => JSON.parse(line).id);
      assert.deepEqual([ids.length, new Set(ids).size], [2_504, 2_504]);
    });
    assert.ok(shown.some(([done, total]) => done < total && total === 2_504));
  });

  await app.step("scrolling down pauses and loads older rows", async () => {
    await table.row(/units\?n=/).click();
    await app.press(Key.End);
    await app.button("Paused").waitFor();
    await eventually(async () => assert.equal(await table.attribute("aria-rowcount"), "201"));
    await app.press(Key.Home);
    await app.button("Live").waitFor();
  });
});
