import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { TENANT, tgmctl, windowTest } from "./support/index.js";
import { assertBeside, assertListed, chooseFromMenu, tenantFile } from "./support/steps.js";

const seed = (admin) => admin.createToken({ name: "Original", grants: { units: "R" } });

windowTest("tenants", { seed }, async (app) => {
  const backup = join(app.desktop.home, "backup.sqlite");
  const tenants = async () => (await tgmctl(app.dataDir, "tenant", "list")).trim().split("\n");

  async function restore(file) {
    await app.alertDialog("Restore a backup?").button("Choose a backup…").click();
    await app.chooseFile(file);
  }

  await app.step("the only tenant opens by itself", () => assertListed(app, ["Original"]));

  await app.step("a bad or taken id is refused beside the field", async () => {
    await app.button("New tenant").click();
    for (const [id, error] of [
      ["../up", /hyphen/],
      [TENANT, /already/],
    ]) {
      await app.field("Tenant id").fill(id);
      await app.button("Create tenant").click();
      await app.dialog("New tenant").role("alert").waitForText(error);
      await assertBeside(app.field("Tenant id"), error);
    }
    assert.deepEqual(await tenants(), [TENANT]);
  });

  await app.step("a new tenant has its own list, and is opened at the next launch", async () => {
    await app.field("Tenant id").fill("northwind");
    await app.button("Create tenant").click();
    await app.role("heading", "No tokens yet").waitFor();
    await app.restart();
    await app.role("heading", "northwind").waitFor();
  });

  await app.step("a backup restores the tenant as it was", async () => {
    await app.button(TENANT).click();
    await chooseFromMenu(app, "Tenant actions", "Back up…");
    await app.chooseFile(backup);
    await app.text(`Backed up to ${backup}`).waitFor();
    await (await app.admin(TENANT)).createToken({ name: "Later" });
    await assertListed(app, ["Later", "Original"]);
    await chooseFromMenu(app, "Tenant actions", "Restore a backup…");
    await restore(backup);
    await assertListed(app, ["Original"]);
  });

  await app.step(
    "a damaged tenant is explained and left alone, and the others carry on",
    async () => {
      await app.quit();
      const damage = "This is no database. ".repeat(500);
      writeFileSync(tenantFile(app.dataDir), damage);
      await app.launch();
      await app.role("alert").waitForText(/damaged.*left untouched/s);
      await app.button("northwind").click();
      await app.role("heading", "No tokens yet").waitFor();
      assert.equal(readFileSync(tenantFile(app.dataDir), "utf8"), damage);
      await app.button(TENANT).click();
      await app.button("Restore a backup…").click();
      await restore(backup);
      await assertListed(app, ["Original"]);
    },
  );

  await app.step(
    "deleting takes the typed id, and the last deletion leads to the welcome",
    async () => {
      for (const [id, left] of [
        [TENANT, "northwind"],
        ["northwind", "Welcome to TGM Tokens"],
      ]) {
        await chooseFromMenu(app, "Tenant actions", "Delete tenant…");
        await app.field(`Type ${id} to confirm`).fill(id.slice(0, -1));
        assert.equal(await app.button("Delete tenant").isEnabled(), false);
        await app.field(`Type ${id} to confirm`).fill(id);
        await app.button("Delete tenant").click();
        await app.role("heading", left).waitFor();
        assert.ok(!(await tenants()).includes(id));
      }
    },
  );
});
