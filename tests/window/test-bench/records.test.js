import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../support/parallel.js";
import { windowTest } from "../support/index.js";
import { confirmImport, previewFile } from "./import-steps.js";
import { progressDuring } from "./progress.js";

windowTest("records on the test bench", {}, async (app) => {
  const admin = await app.admin();
  const resources = app.role("navigation", "Resources");

  function file(name, content) {
    const path = join(app.desktop.home, name);
    writeFileSync(path, content);
    return path;
  }

  await app.step("one click adds a power plant, which can be browsed", async () => {
    await app.tab("Test bench").click();
    await app.radio("Records").click();
    await app.text("No records yet").waitFor();
    await app.assertAccessible();
    await app.button("Add sample").click();
    await app.row(/Upper Falls Station UF HYDRO ACTIVE/).waitFor();
    await resources.button("Sensor readings 72").click();
    await app.text("Page 1 of 3").waitFor();
    await app.button("Next page").click();
    await app.row(/^26 /).click();
    await app.role("region", "Record 26").waitForText(/"sensorId": 5/);
    await app.assertAccessible();
    assert.equal((await admin.data("GET", "/api/components?unitId=2")).length, 3);
  });

  await app.step("reset asks first, then removes the records", async () => {
    await app.button("Reset…").click();
    await app.alertDialog(/acme-corp/).waitForText(/deletes 114 records/);
    await app.alertDialog().button("Reset").click();
    await app.text("No records yet").waitFor();
    assert.deepEqual(await admin.data("GET", "/api/units"), []);
  });

  await app.step("a file that names no resource asks for one, and keeps its ids", async () => {
    const sheet = "\uFEFFid;name;code;power\r\n7;Süd;007;1,5\r\n9;Nord;012;2\r\n";
    const path = file("Mappe1.csv", Buffer.from(sheet, "utf16le"));
    await app.button("Import records…").click();
    await app.button("Choose a file…").click();
    await app.cancelFileDialog();
    await previewFile(app, path);
    await app.dialog().role("alert").waitFor();
    assert.equal(await app.field("Resource").attribute("aria-invalid"), "true");
    await app.assertAccessible();
    await app.field("Resource").choose("Units");
    await confirmImport(app, "Units: 2 records");
    await app.text("Units: 2 records added").waitFor();
    await app.button("Done").click();
    await app.row("7 Süd 007 1.5").waitFor();
  });

  await app.step("a broken, clashing or oversized file says why and adds nothing", async () => {
    const huge = file("alerts.csv", "");
    truncateSync(huge, 256 * 2 ** 20 + 1);
    await app.button("Import records…").click();
    for (const [path, cause] of [
      [file("alerts.jsonl", '{"a":1}\n{"a":\n'), /Line \d/],
      [huge, /larger than 256 MiB/],
    ]) {
      await previewFile(app, path);
      await app.dialog().role("alert").waitForText(cause);
    }
    await previewFile(app, file("db.json", '{"alerts":[{"a":1}],"units":[{"id":9}]}'));
    await confirmImport(app, "Alerts: 1 record, Units: 1 record");
    await app.dialog().role("alert").waitForText(/\b9\b/);
    assert.deepEqual(await admin.data("GET", "/api/alerts"), []);
  });

  await app.step("a large import shows its progress", async () => {
    const rows = range(30_000).map((n) => `${n % 12},${n}\n`);
    const shown = await progressDuring(app, async () => {
      await previewFile(app, file("sensor_readings.csv", `sensorId,value\n${rows.join("")}`));
      await confirmImport(app, "Sensor readings: 30,000 records");
      await app.text("Sensor readings: 30,000 records added").waitFor();
    });
    assert.ok(shown.some(([, total]) => total === 30_000));
    await app.button("Done").click();
    await resources.button("Sensor readings 30,000").waitFor();
  });
});
