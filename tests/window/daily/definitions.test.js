import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDir } from "../../support/paths.js";
import { MockServer } from "../remote/mock-server.js";
import { eventually, inDays, permissions, windowTest } from "../support/index.js";
import { chooseFromMenu, closeReveal, copyToken, openToken } from "../support/steps.js";
import { connect, onEachTarget } from "./targets.js";

const MENU = "Import or export";
const ERP = {
  name: "=ERP Süd",
  description: "Nightly",
  expiresAt: inDays(30),
  grants: { units: "R" },
};

async function create(app) {
  await app.button("Create token").click();
  const value = await copyToken(app);
  await closeReveal(app);
  return value;
}

onEachTarget(
  "definitions are exported and imported, and secrets never",
  (admin) => admin.createToken(ERP),
  async (app, admin, erp) => {
    const folder = scratchDir();
    async function exported(item, name) {
      await chooseFromMenu(app, MENU, item);
      await app.chooseFile(join(folder, name));
      return eventually(() => readFileSync(join(folder, name), "utf8"));
    }
    async function importFile(name, bytes) {
      writeFileSync(join(folder, name), bytes);
      await chooseFromMenu(app, MENU, "Import definitions…");
      await app.chooseFile(join(folder, name));
    }
    await openToken(app, ERP.name);

    await app.step("an export is a body for the create route", async () => {
      const { name, description, expiresAt, isFullAccess, permissions } = erp;
      const body = JSON.parse(await exported("Export definitions…", "out.json"));
      assert.deepEqual(body, { name, description, expiresAt, isFullAccess, permissions });
    });

    await app.step("in the list for a review, a formula stays text", async () => {
      const sheet = await exported("Export the list…", "review.csv");
      assert.ok(sheet.startsWith("\ufeffId,Name,"));
      assert.ok(sheet.includes(`\r\n1,'=ERP Süd,Nightly,${erp.tokenPreview},Active,units: R,`));
    });

    await app.step("a file that is wrong is refused, with the cause", async () => {
      await importFile("bad.json", '{"name": "x", "validUntil": "2099-01-01"}');
      await app.text(/bad\.json\. Definition 1: 'validUntil' is not a field/).waitFor();
    });

    await app.step("a saved token that was revoked is marked", async () => {
      const saved = { ...erp, name: "Old", token: undefined, status: "REVOKED", createdBy: "ann" };
      await importFile("page.json", JSON.stringify({ content: [saved], totalElements: 3 }));
      const dialog = app.dialog("Import 1 definition");
      await dialog.waitForText(/1 of the 3 definitions.*was revoked.*'createdBy'.*Was revoked/s);
      await app.text(/'validUntil' is not a field/).waitForGone();
      await app.screenshot("import a revoked definition");
      await dialog.button("Close").click();
    });

    await app.step(
      "each definition of a PowerShell file is reviewed before it is created",
      async () => {
        const definitions = [
          {
            name: "Zähler",
            expiresAt: inDays(9),
            permissions: permissions({ "work-orders": "CR" }),
          },
          { name: "Stale", expiresAt: "2020-03-01", permissions: permissions({ outage: "R" }) },
        ];
        await importFile(
          "in.json",
          Buffer.from(`\ufeff${JSON.stringify(definitions)}\r\n`, "utf16le"),
        );
        const dialog = app.dialog("Import 2 definitions");
        await dialog.waitForText(/1 Mar 2020.* has passed\. This server has no resource “outage”/);
        await app.assertAccessible();
        await app.screenshot("import definitions");
        await dialog.button("Review Zähler").click();
        assert.ok(await app.checkbox("work_order create").isChecked());
        assert.equal((await admin.tokens()).length, 1);
        await create(app);

        await dialog.button("Review Stale").click();
        await app.text(/has no resource “outage”/).waitFor();
        await app.button("Cancel").click();
        await dialog.waitForText(/Created/);
        await dialog.button("Close").click();
        const [, ...added] = await admin.tokens();
        assert.deepEqual(
          added.map(({ name, expiresAt, permissionsSummary }) => [
            name,
            expiresAt,
            permissionsSummary,
          ]),
          [["Zähler", definitions[0].expiresAt, "work_order: CR"]],
        );
      },
    );

    await app.step("a file is shown as a plan, and a change edits its token", async () => {
      const lasting = (name, grants) => ({
        name,
        lifetime: "30d",
        permissions: permissions(grants),
      });
      const definitions = [
        lasting("Zähler", { WORK_ORDERS: "RC" }),
        { ...lasting(ERP.name, { unit: "RU" }), description: ERP.description },
        lasting("Gateway", { sensor: "R" }),
      ];
      await importFile("plan.json", JSON.stringify(definitions));
      const dialog = app.dialog("Import 3 definitions");
      await dialog.waitForText(
        /1 new, 1 changed, 1 unchanged.*Gateway.*New.*\+ Units: update.*Changed.*Zähler.*Unchanged/s,
      );
      await app.assertAccessible();
      await app.screenshot("import as a plan");
      await dialog.button(`Review ${ERP.name}`).click();
      await app.button(/^Save 1 change/).click();
      await dialog.waitForText(/Saved/);
      await dialog.button("Review Gateway").click();
      await create(app);
      await app.text("Imported 2 tokens").waitFor();

      const [changed, , made] = await admin.tokens();
      assert.deepEqual(
        [changed.permissionsSummary, changed.expiresAt],
        ["units: RU", erp.expiresAt],
      );
      assert.equal(Math.round((Date.parse(made.expiresAt) - Date.now()) / 3_600_000), 30 * 24);
      await importFile("again.json", JSON.stringify(definitions));
      await dialog.waitForText(/3 unchanged\. There is nothing to do/);
    });
  },
);

const seed = (admin) => admin.createToken({ ...ERP, environment: "dev" });

windowTest("a token is copied to another server through the editor", { seed }, async (app) => {
  const mock = await MockServer.start();
  await connect(app, { baseUrl: mock.url });
  await app.button(/^acme-corp/).click();
  await openToken(app, ERP.name);
  await chooseFromMenu(app, "More", "Copy to…");
  const destination = app.dialog(/^Copy /).button("Acme Staging");
  await destination.waitFor();
  await app.assertAccessible();
  await destination.click();
  assert.equal(await create(app), mock.lastValue);

  const { name, description, expiresAt, isFullAccess } = app.seeded;
  const granted = [{ ...app.seeded.permissions[0], resourceName: "unit" }];
  assert.deepEqual(
    mock.writes.map(({ body }) => body),
    [{ name, description, expiresAt, isFullAccess, permissions: granted }],
  );
  assert.equal((await (await app.admin()).tokens()).length, 1);
});
