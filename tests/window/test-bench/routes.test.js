import assert from "node:assert/strict";
import { join } from "node:path";
import { Key, windowTest } from "../support/index.js";
import { assertBeside, chooseFromMenu, findOverflow } from "../support/steps.js";

async function seed(admin) {
  const full = await admin.createToken({ name: "Gateway", isFullAccess: true });
  const narrow = await admin.createToken({ name: "Probe", grants: { sensor_reading: "CR" } });
  return { full, narrow };
}

windowTest("a tenant’s own routes", { seed }, async (app) => {
  const admin = await app.admin();
  const full = admin.as(app.seeded.full.token);
  const narrow = admin.as(app.seeded.narrow.token);
  const dialog = app.dialog();
  const activity = app.role("grid", "Activity");
  const routes = app.role("table", "Routes");
  const unknown = app.role("region", "Permission unknown");
  await app.resize(960, 600);

  async function check(screen) {
    await app.screenshot(screen);
    assert.deepEqual(await app.browser.execute(findOverflow), [], screen);
    await app.assertAccessible();
  }

  await app.step("a 404 offers its route, whose permission starts as unknown", async () => {
    assert.equal(await full.status("GET", "/search?q=seal"), 404);
    await app.tab("Activity").click();
    await activity.row(/GET \/search\?q=seal.* 404/).waitFor();
    await check("missing route");
    await activity.button("Add this route").click();
    assert.equal(await dialog.field("Path").value(), "/search");
    await assertBeside(dialog.field("Permission"), /Only a full-access token/);
    await dialog.field("JSON body").paste('{"hits": ');
    await dialog.button("Add route").click();
    await assertBeside(dialog.field("JSON body"), /JSON/);
    assert.equal(await dialog.field("JSON body").value(), '{"hits": ');
    await check("new route");
    await dialog.field("JSON body").fill('{"hits": 3}');
    await dialog.button("Add route").click();
    await dialog.waitForGone();
    assert.equal(await narrow.status("GET", "/search"), 403);
    assert.deepEqual((await full.send("GET", "/search?q=pump")).body, { hits: 3 });
    await activity.row(/q=pump.*Own route/).click();
    await app
      .role("region", "Selected row")
      .waitForText(/Answered by\s+One of the tenant’s own routes/);
  });

  await app.step("the advice and its editor warn of it, and lead to its form", async () => {
    await app.field("Token").choose("Gateway");
    await unknown.waitForText(/Only full access.*GET \/search\s+1 call/s);
    await check("unknown routes");
    await app.button("Review and apply").click();
    await app.text(/also called GET \/search, whose permission is unknown/).waitFor();
    await app.button("Cancel").click();
    await app.button("Discard").click();

    await unknown.button("Set permission of GET /search").click();
    await app.dialog("Edit route").field("Permission").choose("Sensor readings");
    await dialog.button("Save route").click();
    await assertBeside(dialog.field("Action"), /Choose an action/);
    await dialog.field("Action").choose("read");
    await dialog.button("Save route").click();
    await dialog.waitForGone();
    assert.deepEqual((await narrow.send("GET", "/search")).body, { hits: 3 });
  });

  await app.step("a route can stand for a resource’s records, and be moved", async () => {
    await app.tab("Test bench").click();
    await app.radio("Routes").click();
    await app.button("New route…").click();
    await dialog.field("Method").choose("POST");
    await dialog.field("Path").fill("/iot/reading");
    await dialog.field("Permission").choose("Sensor readings");
    await dialog.field("Action").choose("create");
    await dialog.radio("A resource’s records").click();
    await dialog.field("Resource").choose("Sensor readings");
    await check("route to records");
    await dialog.button("Add route").click();
    await routes.button("Edit POST /iot/reading").click();
    await dialog.field("Path").fill("/iot/readings");
    await app.press(Key.Enter);
    await routes.row(/^POST \/iot\/readings Sensor readings: create Adds to Sensor/).waitFor();
    await check("routes");
    assert.equal(await narrow.status("POST", "/iot/reading", {}), 404);
    await narrow.data("POST", "/iot/readings", { value: 7 });
    assert.equal((await admin.data("GET", "/api/sensor-readings"))[0].value, 7);
  });

  await app.step("routes that were exported and removed come back by an import", async () => {
    const file = join(app.desktop.home, "routes.json");
    await chooseFromMenu(app, "Route actions", "Export routes…");
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();
    for (const route of ["GET /search", "POST /iot/readings"]) {
      await routes.button(`Remove ${route}`).click();
      await app.alertDialog().button("Remove route").click();
    }
    await app.text("No routes of its own yet").waitFor();
    await check("no routes");
    assert.equal(await full.status("GET", "/search"), 404);
    await chooseFromMenu(app, "Route actions", "Import routes…");
    await app.chooseFile(file);
    await app.text("Imported 2 routes").waitFor();
    await routes.row(/^GET \/search Sensor readings: read/).waitFor();
    assert.equal(await narrow.status("GET", "/search"), 200);
  });

  await app.step("once a route has a permission, the advice covers it", async () => {
    assert.equal(await full.status("GET", "/search"), 200);
    await app.tab("Activity").click();
    await app.role("region", "Used").waitForText(/Sensor readings:\s+read/);
    await unknown.waitForGone();
  });
});
