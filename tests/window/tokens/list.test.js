import assert from "node:assert/strict";
import { eventually, inDays, Key, TENANT, windowTest } from "../support/index.js";
import {
  assertFocused,
  assertListed,
  daysAgo,
  details,
  listedNames,
  openToken,
  runSql,
  scrollDown,
} from "../support/steps.js";

async function seed(admin) {
  const create = (name, days, fields) =>
    admin.createToken({ name, expiresAt: days && inDays(days), grants: { units: "R" }, ...fields });
  await create("Job 10", 30, { grants: { work_orders: "CR" } });
  await create("Job 2", 200, { description: "Feeds the warehouse" });
  await admin.revokeToken((await create("Contractor", 60)).id);
  await create("Lapsed", 1);
  return create("gateway", null);
}

const prepare = (app) =>
  runSql(app.dataDir, `UPDATE api_tokens SET expires_at = ${daysAgo(3)} WHERE name = 'Lapsed'`);

const ALL = ["Contractor", "gateway", "Job 2", "Job 10", "Lapsed"];

windowTest("finding a token", { seed, prepare, tenants: [TENANT, "northwind"] }, async (app) => {
  const search = app.field("Search name, preview or resource");

  await app.step("search looks at the name, preview, resource and description", async () => {
    await assertListed(app, ALL);
    for (const [text, names] of [
      ["JOB", ["Job 2", "Job 10"]],
      [app.seeded.tokenPreview, ["gateway"]],
      ["work order", ["Job 10"]],
      ["warehouse", ["Job 2"]],
      ["no such thing", []],
    ]) {
      await search.fill(text);
      await assertListed(app, names);
    }
    await app.button("Show all tokens").click();
    await assertListed(app, ALL);
  });

  await app.step("each filter shows its count and its tokens", async () => {
    for (const [filter, names] of [
      ["Active 3", ["gateway", "Job 2", "Job 10"]],
      ["Needs attention 1", ["gateway"]],
      ["Expired 1", ["Lapsed"]],
      ["Revoked 1", ["Contractor"]],
      ["All 5", ALL],
    ]) {
      await app.button(filter).click();
      await assertListed(app, names);
    }
  });

  await app.step("a column sorts both ways", async () => {
    const byExpiry = ["Lapsed", "Job 10", "Contractor", "Job 2", "gateway"];
    await app.button("Expires").click();
    await assertListed(app, byExpiry);
    await app.button("Expires").click();
    await assertListed(app, byExpiry.toReversed());
    assert.equal(await app.role("columnheader", "Expires").attribute("aria-sort"), "descending");
    await app.button("Name").click();
  });

  await app.step("a time is relative, and exact on hover", async () => {
    assert.match(
      await app
        .row(/Job 10/)
        .text("in 30 days")
        .attribute("title"),
      /^\d+ \w+ \d{4}, \d\d:\d\d UTC$/,
    );
  });

  await app.step("opening the details leaves the rows where they are", async () => {
    const top = () => app.row(/Job 10/).evaluate((row) => row.getBoundingClientRect().top);
    await app.resize(960, 600);
    const before = await top();
    await openToken(app, "Job 10");
    assert.equal(await top(), before);
    await app.button("Close details").click();
    await app.resize(1280, 800);
  });

  await app.step("the arrow keys choose a row and Space ticks it", async () => {
    await app.text("gateway").click();
    await app.press(Key.ArrowDown);
    await details(app).waitForText(/Job 2.*Feeds the warehouse/s);
    await app.press(Key.Space);
    assert.ok(await app.checkbox("Select Job 2").isChecked());
    await app.checkbox("Select all shown").click();
    assert.ok(await app.checkbox("Select Lapsed").isChecked());
    await app.checkbox("Select all shown").click();
    assert.equal(await app.checkbox("Select Job 2").isChecked(), false);
  });

  await app.step("the shortcuts are listed, and work", async () => {
    await app.press("?");
    await app
      .dialog("Keyboard shortcuts")
      .waitForText(/Search\s+Ctrl F.*New token\s+Ctrl N.*Switch tenant or connection\s+Ctrl K/s);
    await app.press(Key.Escape);
    await app.dialog("Keyboard shortcuts").waitForGone();
    await app.press(Key.Control, "f");
    await assertFocused(search);
    await app.type("lap/");
    assert.equal(await search.value(), "lap/");
    await app.press(Key.Control, "k");
    await assertFocused(app.field("Tenant or connection"));
    await app.type("north");
    await app.menuItem(/acme-corp/).waitForGone();
    await eventually(async () =>
      assert.ok(await app.menuItem(/northwind/).attribute("data-focused")),
    );
    await app.press(Key.Enter);
    await app.role("heading", "northwind").waitFor();
    await app.role("heading", "No tokens yet").waitFor();
  });

  await app.step("a token made elsewhere appears by itself", async () => {
    await (await app.admin("northwind")).createToken({ name: "Scripted" });
    await assertListed(app, ["Scripted"]);
  });
});

const TEN_THOUSAND = `
  WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 10000)
  INSERT INTO api_tokens (sha256, preview, name, is_full_access, permissions, created_at)
  SELECT randomblob(32), printf('tgm_abc...%05d', n), 'Meter ' || n, 0, '[]', ${daysAgo(1)} FROM numbers`;

windowTest(
  "a list of 10,000 draws only the rows in view",
  { prepare: (app) => runSql(app.dataDir, TEN_THOUSAND) },
  async (app) => {
    await app.button("All 10,000").waitFor();
    await app.text("Meter 1").click();
    await app.press(Key.End);
    await details(app).role("heading", "Meter 10000").waitFor();
    await eventually(async () => assert.equal((await listedNames(app)).at(-1), "Meter 10000"));
    assert.ok((await listedNames(app)).length < 30);
    await app.field("Search name, preview or resource").fill("meter 7777");
    await assertListed(app, ["Meter 7777"]);

    await app.step("a new search, filter or sort starts at the first row", async () => {
      await app.button("Close details").click();
      await app.role("searchbox").fill("meter");
      for (const [change, first] of [
        [() => app.type(" 2"), "Meter 2"],
        [() => app.button(/^Active/).click(), "Meter 2"],
        [() => app.button("Name").click(), "Meter 9992"],
      ]) {
        await scrollDown(app.role("grid", "Tokens"));
        await eventually(async () => assert.notEqual((await listedNames(app))[0], "Meter 2"));
        await change();
        await eventually(async () => assert.equal((await listedNames(app))[0], first));
      }
    });

    await app.step("the list's scroll bar does not show through a dialog", async () => {
      await app.resize(960, 600);
      await openToken(app, "Meter 9992");
      const right = await app
        .role("region", "Tokens")
        .evaluate((list) => Math.round(list.getBoundingClientRect().right));
      async function dialogOverScrollBar() {
        // The system's scroll bar fades out unless the pointer is on it.
        const onBar = ["--window", app.driver.windowId, right - 6, 300];
        await app.desktop.run("xdotool", "mousemove", ...onBar);
        await app.button("Keyboard shortcuts").evaluate((button) => button.click());
        await app.dialog().waitFor();
        const pixels = await app.pixels({ x: right - 20, y: 200, width: 20, height: 200 });
        await app.press(Key.Escape);
        await app.dialog().waitForGone();
        return pixels;
      }
      const overLongList = await dialogOverScrollBar();
      await app.role("searchbox").fill("meter 9992");
      await assertListed(app, ["Meter 9992"]);
      assert.ok(overLongList === (await dialogOverScrollBar()), "the scroll bar shows through");
    });
  },
);
