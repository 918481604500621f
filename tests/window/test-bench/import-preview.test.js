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
    await app.field("Type of code").choose("Text");
    await app.field("Encoding").choose("windows-1250, Central European");
    await app.field("Separator").choose("Tab");
    await app.field("Decimal mark").choose("Comma");
    await rows.waitForText(/"Płock"\s+"70"\s+15200/);
    await app.assertAccessible();
    await app.screenshot("import preview");
    assert.deepEqual(await admin.data("GET", "/api/locations"), []);

    await store("Locations: 2 records");
    const [{ name, code, hours }] = await admin.data("GET", "/api/locations");
    assert.deepEqual([name, code, hours], ["Płock", "70", 15200]);
  });

  await app.step("no list is clipped", async () => {
    const path = join(app.desktop.home, "alerts.csv");
    writeFileSync(path, "name;mw\nPump;1,5\n");
    await preview(path);
    await app.field("Encoding").choose("windows-1250, Central European");
    await rows.waitForText(/1\.5/);
    const shortfall = (list) => {
      const free = list.parentNode.appendChild(list.cloneNode(true));
      free.style.cssText = "position: fixed; width: max-content";
      const lacking = free.offsetWidth - list.offsetWidth;
      free.remove();
      return lacking;
    };
    for (const label of ["Resource", "Encoding", "Separator", "Decimal mark"]) {
      assert.ok((await app.field(label).evaluate(shortfall)) <= 0, label);
    }
    await app.screenshot("import choices");
    await app.button("Cancel").click();
  });

  await app.step("an id in use is named, and can be left out of JSON", async () => {
    const path = join(app.desktop.home, "locations.json");
    writeFileSync(path, '[{"ID": 1, "name": "Weir"}]');
    await preview(path);
    await confirmImport(app, "Locations: 1 record");
    await app
      .dialog()
      .role("alert")
      .waitForText(/Record 1 .* the id 1 is already in use/);
    await app.field("Type of id").choose("Leave out");
    await store("Locations: 1 record");
    assert.equal((await admin.data("GET", "/api/locations/3")).name, "Weir");
  });

  await app.step("a resource that brings another sheet drops the old one's choices", async () => {
    await preview(WORKBOOK);
    await app.field("Resource").choose("Units");
    await app.field("Type of mw").choose("Text");
    await app.field("Header line").fill("3");
    await rows.waitForText(/"1\.125"/);
    await app.field("Resource").choose("Alerts");
    await app
      .dialog()
      .role("status")
      .waitForText(/^Alerts: /);
    assert.equal(await app.field("Header line").value(), "");
    await app.button("Cancel").click();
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
