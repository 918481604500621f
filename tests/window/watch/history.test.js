import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fakeJwt } from "../remote/mock-server.js";
import { assertNowhere, connectionMenu, signIn } from "../remote/steps.js";
import { eventually, permissions, windowTest } from "../support/index.js";
import { assertLabelsFit, details, openToken } from "../support/steps.js";
import { connectTo, detailsBar, openConnection, startPlant, tokenOf } from "./plant.js";

const plant = await startPlant();

function journals(app) {
  const folder = join(app.dataDir, "journals");
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".db"));
  return names.map((name) => join(folder, name));
}

windowTest("a connection's history", { prepare: connectTo(plant), keyring: true }, async (app) => {
  const history = app.role("grid", "History");
  const standsOut = app.role("region", "Stands out");
  const jwt = fakeJwt();

  await app.step("the first look invents no change", async () => {
    await signIn(app, "Acme Production", jwt);
    await app.button("All 6").waitFor();
    await detailsBar(app).waitForGone();
    await app.tab("History").click();
    await app.role("heading", "No change has been seen yet").waitFor();
  });

  await app.step("a change from here has its account", async () => {
    await app.tab("Tokens").click();
    await openToken(app, "Pilot dashboard");
    await details(app).button("Revoke").click();
    await app.role("alertdialog").role("textbox").fill("Pilot dashboard");
    await app.button("Revoke token").click();
    await details(app).text("Revoked").waitFor();
    await app.button("See its history").click();
    await history.waitForText(/Pilot dashboard\s+Revoked\s+This computer, as admin@example.com/);
    await app.button("Only Pilot dashboard").click();
  });

  await app.step("what was widened or woke up elsewhere stands out, with no author", async () => {
    tokenOf(plant, "Contractor portal").permissions = permissions({ work_order: "RUD" });
    tokenOf(plant, "Monthly report").lastUsedAt = new Date().toISOString();
    tokenOf(plant, "ERP sync").name = "ERP <b>sync</b>";
    await app.button("Refresh").click();
    await standsOut.waitForText(/Contractor portal gained access outside this app/);
    await standsOut.waitForText(/Monthly report is in use again after 150 idle days/);
    await history.row(/ERP <b>sync<\/b>/).waitForText(/Name.*Elsewhere/s);
    await app.assertAccessible();
    await app.screenshot("history");
    await app.tab("Tokens").click();
    await app
      .row(/Monthly report/)
      .role("img", "Stands out in History")
      .waitFor();
    await app.tab("History").click();
  });

  await app.step("an entry opens beside the table in the smallest window", async () => {
    await app.resize(960, 600);
    await history.row(/Contractor portal/).click();
    await app.role("complementary", "History entry").waitForText(/does not say who made it/);
    await assertLabelsFit(app);
    await app.screenshot("history small");
    await app.button("Close entry").click();
  });

  await app.step("Put it back opens the editor, and saving settles the entry", async () => {
    await standsOut.button("Put it back…").click();
    await app.role("region", "Changes").waitForText(/Work orders.*delete/s);
    assert.equal(plant.writes.length, 1);
    await app.button(/^Save/).click();
    await eventually(() => assert.equal(plant.writes.length, 2));
    assert.ok(!tokenOf(plant, "Contractor portal").permissions[0].canDelete);
    await app.tab("History").click();
    await standsOut.button("Put it back…").waitForGone();
  });

  await app.step("accepting takes the other off, and changes no token", async () => {
    await standsOut.button("Accept").click();
    await standsOut.waitForGone();
    assert.equal(plant.writes.length, 2);
  });

  await app.step("the export has the entries on show", async () => {
    const file = join(app.desktop.home, "history.csv");
    await app.button("Made elsewhere").click();
    await history.row(/Pilot dashboard/).waitForGone();
    await app.button("Export…").click();
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();
    const csv = readFileSync(file, "utf8");
    assert.equal(csv.trim().split("\n").length, 4);
    assert.match(csv, /Contractor portal,Granted Work orders: delete,Elsewhere,,"?Undone on/);
    assertNowhere(app, jwt);
  });

  await app.step("with the server gone, a restart still shows tokens and history", async () => {
    plant.stop();
    await app.restart();
    await openConnection(app);
    await app.role("alert").waitForText(/refused the connection.*This list was loaded/s);
    await app.row(/Contractor portal/).waitForText(/Procurement/);
    await app.tab("History").click();
    await app.role("alert").waitForText(/The last look at the server was/);
    await history.row(/Pilot dashboard/).waitFor();
    await plant.listen();
  });

  await app.step(
    "a damaged journal is kept aside and reported, and tokens still list",
    async () => {
      await app.quit();
      writeFileSync(journals(app)[0], "not a database ".repeat(100));
      await app.launch();
      await openConnection(app);
      await app.text(/The journal of Acme .*damaged-1\.db/).waitFor();
      await app.button("All 6").waitFor();
      await app.screenshot("damaged journal");
      assert.equal(journals(app).length, 2);
    },
  );

  await app.step("removing the connection says that its history goes, and it does", async () => {
    await connectionMenu(app, /^Remove/);
    await app.role("alertdialog").waitForText(/Its history and its reviews go too/);
    await app.button("Remove connection").click();
    await eventually(() => assert.deepEqual(journals(app), []));
  });
});
