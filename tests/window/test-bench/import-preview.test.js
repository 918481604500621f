import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../support/paths.js";
import { windowTest } from "../support/index.js";
import { confirmImport, previewFile } from "./import-steps.js";

const WORKBOOK = join(root, "src-tauri/crates/formats/tests/fixtures/plant.xlsx");

windowTest("an import is previewed and corrected at 960 × 600", {}, async (app) => {
  const admin = await app.admin();
  const rows = app.role("region", "First rows");
  await app.resize(960, 600);
  await app.tab("Test bench").click();
  await app.radio("Records").click();

  async function preview(path) {
    await app.button("Import records…").click();
    await previewFile(app, path);
  }

  async function store(totals) {
    await confirmImport(app, totals);
    await app.button("Done").click();
  }

  await app.step("a refused reading is mended, and stored as it is shown", async () => {
    const path = join(app.desktop.home, "locations.txt");
    const text = "2026\t3\t1\nname\tcode\thours\nP\xB3ock\t70\t15.200\n<b>Ost</b>\t71\t900\n";
    writeFileSync(path, Buffer.from(text, "latin1"));
    await preview(path);
    await app
      .dialog()
      .role("alert")
      .waitForText(/not column names/);
    await app.screenshot("import refused");
    await app.field("Header line").fill("2");
    await app.field("Encoding").choose("windows-1252, Western");
    await rows.waitForText(/"P³ock"\s+70\s+15\.200.*"<b>Ost<\/b>"/s);
    await app.role("list", "Notes on the reading").waitForText(/'hours'.*may group thousands/);
    await app.field("Encoding").choose("windows-1250, Central European");
    await app.field("Decimal mark").choose("Comma");
    await app.field("Type of code").choose("Text");
    await rows.waitForText(/"Płock"\s+"70"\s+15200/);
    await app.assertAccessible();
    await app.screenshot("import preview");
    assert.deepEqual(await admin.data("GET", "/api/locations"), []);

    await store("Locations: 2 records");
    const [{ name, code, hours }] = await admin.data("GET", "/api/locations");
    assert.deepEqual([name, code, hours], ["Płock", "70", 15200]);
  });

  await app.step("a workbook's sheet is chosen", async () => {
    await preview(WORKBOOK);
    await app.field("Sheet").choose("Units");
    await rows.waitForText(/"Süd".*"2019-03-04"/s);
    await app.screenshot("import workbook");
    await store("Units: 2 records");
    assert.equal((await admin.data("GET", "/api/units/1")).mw, 1.125);
  });
});
