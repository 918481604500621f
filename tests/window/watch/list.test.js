import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { signIn } from "../remote/steps.js";
import { eventually, Key, windowTest } from "../support/index.js";
import {
  assertFocused,
  assertLabelsFit,
  assertListed,
  chooseFromMenu,
  details,
  editToken,
} from "../support/steps.js";
import { connectTo, detailsBar, startPlant, tokenOf } from "./plant.js";

const plant = await startPlant();
const isDetails = ({ path }) => /\/\d+$/.test(path);

windowTest("a true list, its owners and its access", { prepare: connectTo(plant) }, async (app) => {
  const search = app.role("searchbox", /^Search name/);
  const holders = app.role("complementary", "Tokens that hold it");

  await app.step("the list shows before its details, and says what is not known", async () => {
    const release = plant.hold(isDetails);
    await signIn(app, "Acme Production");
    await app.button("All 6").waitFor();
    await detailsBar(app).waitForText(/details of 6 tokens are not known yet.*0 of 6/s);
    await app.button(/^Needs attention \d\+$/).waitFor();
    await app.row(/ERP sync/).waitForText(/Not known yet/);
    assert.equal(plant.calls.filter(isDetails).length, 4);
    await app.assertAccessible();
    await app.screenshot("reading details");

    plant.intercept = (call, proceed) => (isDetails(call) ? { status: 429 } : proceed());
    release();
    await detailsBar(app).waitForText(/asked for a pause at 4 of 6/);
    plant.behave();
    await detailsBar(app).waitForGone();
  });

  await app.step("each finding has its own filter", async () => {
    await app.button("Needs attention 4").click();
    const findings = app.role("group", "Filter by finding");
    await findings.button("Never used 1").click();
    await assertListed(app, ["Pilot dashboard"]);
    await findings.button("Idle 1").click();
    await assertListed(app, ["Monthly report"]);
    await app.screenshot("findings");
    await app.button("No owner 2").click();
    await assertListed(app, ["Deploy pipeline", "Pilot dashboard"]);
    await app.button("All 6").click();
  });

  await app.step("an unchanged refresh asks for the list alone", async () => {
    tokenOf(plant, "Monthly report").lastUsedAt = new Date().toISOString();
    plant.calls = [];
    await app.button("Refresh").click();
    await app.button("Needs attention 3").waitFor();
    assert.deepEqual(plant.calls.filter(isDetails), []);
  });

  await app.step("an owner is set in the editor, kept on the server and found", async () => {
    await editToken(app, "Deploy pipeline");
    await app.field("Owner").fill("Platform team");
    await app.button(/^Save/).click();
    await details(app).waitForText(/Owner\s+Platform team/);
    assert.equal(tokenOf(plant, "Deploy pipeline").description, "Releases\nOwner: Platform team");
    await app.button("Close details").click();
    await search.fill("platform");
    await assertListed(app, ["Deploy pipeline"]);
    await search.fill("");
  });

  await app.step("the export has what only the details tell, read afresh", async () => {
    tokenOf(plant, "ERP sync").description = "Hourly sync\nOwner: =Finance";
    const file = join(app.desktop.home, "list.csv");
    await chooseFromMenu(app, "Import or export", /^Export the list/);
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();
    const created = tokenOf(plant, "ERP sync").createdAt.slice(0, 10);
    const row = new RegExp(`ERP sync,"Hourly sync\\s.*,${created} [^\n]*,'=Finance\r?\n`);
    assert.match(readFileSync(file, "utf8"), row);
  });

  await app.step("two clicks say who can delete work orders, full access included", async () => {
    await app.tab("Access").click();
    await app.button("2 tokens may delete work orders").click();
    await holders.waitForText(/Deploy pipeline\s+Full access\s+Platform team.*ERP sync/s);
    await app.assertAccessible();
    await app.screenshot("access");
  });

  await app.step("the grid moves by keyboard, and fits the smallest window", async () => {
    await app.resize(960, 600);
    await app.press(Key.ArrowLeft);
    await assertFocused(app.button("3 tokens may update work orders"));
    await app.press(Key.Enter);
    await holders.role("heading", "3 tokens may update work orders").waitFor();
    await assertLabelsFit(app);
    await app.screenshot("access small");
  });

  await app.step("a cell narrows the list, until that is taken off", async () => {
    await app.button("Show these in the list").click();
    await assertListed(app, ["Contractor portal", "Deploy pipeline", "ERP sync"]);
    await app.screenshot("narrowed list small");
    await app.button("Only those that may update work orders").click();
    await app.button("All 6").waitFor();
  });

  await app.step("details that fail are said to be missing, and can be read again", async () => {
    plant.add({ name: "Late", description: "Owner: Night shift" });
    plant.intercept = (call, proceed) => (isDetails(call) ? { status: 500 } : proceed());
    await app.button("Refresh").click();
    await detailsBar(app).waitForText(/details of 1 token could not be read/);
    plant.behave();
    await app.button("Read them again").click();
    await eventually(async () => assert.match(await app.row(/Late/).content(), /Night shift/));
  });
});
