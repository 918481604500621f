import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connectionMenu, pasteJwt } from "../remote/steps.js";
import { inDays, Key, permissions, windowTest } from "../support/index.js";
import {
  askToClose,
  assertLabelsFit,
  chooseFromMenu,
  closeReveal,
  copyToken,
  details,
  draftToken,
  editToken,
  findOverflow,
  openToken,
  revealOf,
} from "../support/steps.js";
import {
  draftForwarding,
  forwardingBanner,
  openRecordings,
} from "../test-bench/recording-steps.js";
import { connectTo, detailsBar, openConnection, startPlant, tokenOf } from "../watch/plant.js";

const SMALLEST = [960, 600];

/** Runs in the page. Names what is chosen but has the colour of the page. */
function findUnmarked() {
  const chosen = "[aria-current=true], tr[aria-selected=true], .segments .choice:has(:checked)";
  const colourOf = (element) => getComputedStyle(element).backgroundColor;
  return [...document.querySelectorAll(chosen)]
    .filter((element) => colourOf(element) === colourOf(document.body))
    .map((element) => element.textContent);
}

/** Leaves pictures of the screen as it is, and asserts that it fits and the console is quiet. */
async function check(app, screen) {
  for (const [look, theme, isForced] of [
    ["contrast", "dark", true],
    ["dark", "dark"],
    ["light", "light"],
  ]) {
    await app.driver.setTheme(theme, isForced);
    await app.screenshot(`chromium ${screen} ${look}`);
    if (isForced) assert.deepEqual(await app.browser.execute(findUnmarked), [], screen);
  }
  assert.deepEqual(await app.browser.execute(findOverflow), [], screen);
  await assertLabelsFit(app);
  assert.deepEqual(await app.driver.complaints(), [], screen);
}

/** For a screen whose layout depends on the window's size. */
async function checkBothSizes(app, screen) {
  await app.resize(1280, 800);
  await check(app, `${screen} large`);
  await app.resize(...SMALLEST);
  await check(app, screen);
}

async function checkAndClose(app, overlay, screen) {
  await overlay.waitFor();
  await check(app, screen);
  await app.press(Key.Escape);
  await overlay.waitForGone();
}

function writeFile(app, name, text) {
  const path = join(app.desktop.home, name);
  writeFileSync(path, text);
  return path;
}

windowTest(
  "a tenant’s screens, in Chromium",
  { platform: "chromium", tenants: [] },
  async (app) => {
    const dialog = app.dialog();
    const question = app.alertDialog();
    let value;
    await app.resize(...SMALLEST);

    await app.step("the check notices a blocked style and an overflow", async () => {
      await app.browser.execute(() => {
        document.body.append(
          Object.assign(document.createElement("style"), { textContent: "a{}" }),
        );
        document.querySelector("main button").style.marginLeft = "2000px";
      });
      assert.match((await app.driver.complaints()).join(), /Content Security Policy/);
      assert.notDeepEqual(await app.browser.execute(findOverflow), []);
      await app.reload();
    });

    await app.step("the first launch, the editor and the reveal", async () => {
      await check(app, "welcome");
      await app.button("Create tenant").click();
      await app.role("heading", "No tokens yet").waitFor();
      await check(app, "no tokens");
      await draftToken(app, "", "inspection read", "work_order create");
      await app.radio("Date").click();
      await app.button("Create token").click();
      await app.role("alert").waitFor();
      await checkBothSizes(app, "new token");
      await app.field("Name").fill("ERP sync");
      await app.button("Templates").click();
      await checkAndClose(app, app.role("menu"), "templates");
      await chooseFromMenu(app, "Templates", "Save as a template…");
      await app.field("Template name").fill("Mine");
      await check(app, "save template");
      await app.button("Save template").click();
      await chooseFromMenu(app, "Templates", "Manage templates…");
      await checkAndClose(app, dialog, "manage templates");
      await app.button("Create token").click();
      await app.button("Done").click();
      await checkAndClose(app, question, "close without copying");
      value = await copyToken(app);
      await app.button("Test it").click();
      await app.text("200 OK").waitFor();
      await checkBothSizes(app, "reveal");
      await closeReveal(app);
    });

    await app.step("the list, and what can be done to a token", async () => {
      const admin = await app.admin();
      await admin.createToken({ name: "Deploy pipeline", isFullAccess: true });
      await admin.createToken({ name: "Gateway", expiresAt: inDays(5), grants: { sensors: "CR" } });
      await admin.revokeToken((await admin.createToken({ name: "Contractor" })).id);
      await admin.as(value).send("GET", "/api/units");
      await app.press(Key.F5);
      await openToken(app, "ERP sync");
      await app.row(/Contractor/).waitFor();
      await checkBothSizes(app, "tokens");
      await app.button("Revoke").click();
      await checkAndClose(app, question, "revoke");
      await chooseFromMenu(app, "More", "Regenerate…");
      await checkAndClose(app, question, "regenerate");
      await chooseFromMenu(app, "More", "Delete…");
      await checkAndClose(app, question, "delete");
      await editToken(app, "ERP sync");
      await app.checkbox("inspection read").click();
      await app.checkbox("unit read").click();
      await app.button("Save 2 changes").waitFor();
      await checkBothSizes(app, "edit");
      await askToClose(app);
      await checkAndClose(app, question, "quit");
      await app.radio("Full access").click();
      await check(app, "full access");
      await app.button("Cancel").click();
      await app.button("Discard").waitFor();
      await check(app, "discard");
      await app.button("Discard").click();
      await app.button("Identify a token").click();
      await app.field("Token or log line").paste(value);
      await app.button("Identify").click();
      await dialog.role("region", "ERP sync").waitFor();
      await checkAndClose(app, dialog, "identify");
    });

    await app.step("rotation, bulk changes and definitions", async () => {
      await openToken(app, "Gateway");
      await app.button("Rotate").click();
      await app.radio("1 hour").click();
      await check(app, "rotate");
      await app.button("Rotate token").click();
      await revealOf(app).waitForText(/stays as it is/);
      await check(app, "rotated");
      await app.button("Done").click();
      await app.button("Close anyway").click();
      await details(app).button("Finish the rotation").click();
      await app.radio(/^It is lost/).click();
      await check(app, "finish the rotation");
      await question.button("Finish the rotation").click();
      await copyToken(app);
      await revealOf(app).waitForText(/works until/);
      await closeReveal(app);
      await openToken(app, "Gateway");
      await details(app).button("Extend the overlap").click();
      await checkAndClose(app, question, "extend the overlap");

      for (const name of ["Contractor", "Deploy pipeline"])
        await app.checkbox(`Select ${name}`).click();
      await check(app, "selection");
      await app.button("Set expiry").click();
      await app.radio("7 d").click();
      await check(app, "bulk");
      await app.button("Set the expiry of 2 tokens").click();
      await dialog.waitForText(/Changed 1 of 2/);
      await checkAndClose(app, dialog, "bulk results");

      const definitions = [{ name: "Reports", permissions: permissions({ unit: "R" }) }];
      await chooseFromMenu(app, "Import or export", "Import definitions…");
      await app.chooseFile(writeFile(app, "tokens.json", JSON.stringify(definitions)));
      await checkAndClose(app, dialog, "import definitions");
    });

    await app.step("activity and the test bench", async () => {
      await app.tab("Activity").click();
      await app.field("Token").choose("ERP sync");
      await app.button("Start afresh…").waitFor();
      await app.row(/api\/units/).click();
      await checkBothSizes(app, "activity");
      await app.button("Start afresh…").click();
      await checkAndClose(app, question, "start afresh");
      await app.button("Create on a remote server…").click();
      await checkAndClose(app, dialog, "create on a remote server");
      await app.button("Export").click();
      await checkAndClose(app, dialog, "export activity");

      await app.tab("Test bench").click();
      await app.field("Token").paste(value);
      await app.field("Path").fill("/api/inspections");
      await app.button("Send").click();
      await app.role("status", "Reply status").waitForText(/200/);
      await checkBothSizes(app, "console");
      await app.radio("Records").click();
      await app.text("No records yet").waitFor();
      await check(app, "no records");
      await app.button("Add sample").click();
      await app.row(/Upper Falls Station/).click();
      await checkBothSizes(app, "records");
      await app.button("Reset…").click();
      await checkAndClose(app, question, "reset");
      await app.button("Import records…").click();
      await app.button("Choose a file…").waitFor();
      await check(app, "import records");
      await app.button("Choose a file…").click();
      await app.chooseFile(writeFile(app, "units.csv", "name;mw\nNord;1,5\nSüd;2,25\n"));
      await app.role("region", "First rows").waitForText(/Süd/);
      await check(app, "import preview");
      await app.button("Import").click();
      await app.button("Done").click();
      await app.radio("Routes").click();
      await app.button("New route…").click();
      await dialog.field("Path").fill("/workflows/{id}");
      await check(app, "new route");
      await app.button("Add route").click();
      await app.row(/GET \/workflows/).waitFor();
      await check(app, "routes");
      await app.radio("Recordings").click();
      await app.button("Record from a server…").click();
      await checkAndClose(app, dialog, "nothing to record from");
      await app.radio("Faults and clock").click();
      await app.button("New rule…").click();
      await app.button("Add rule").waitFor();
      await check(app, "new rule");
      await app.button("Add rule").click();
      await app.text("1 fault rule is on.").waitFor();
      await check(app, "faults");
    });

    await app.step("the dialogs of the frame", async () => {
      for (const name of ["New tenant", "Appearance", "Reminders", "Keyboard shortcuts"]) {
        await app.button(name).click();
        await checkAndClose(app, dialog, name.toLowerCase());
      }
      await chooseFromMenu(app, "Tenant actions", "Delete tenant…");
      await checkAndClose(app, question, "delete tenant");
      await chooseFromMenu(app, "Tenant actions", "Restore a backup…");
      await checkAndClose(app, question, "restore tenant");
      await app.press(Key.Control, "k");
      await checkAndClose(app, dialog, "switcher");
      await app.button(/^Local server/).click();
      await app.button("Stop server").click();
      await app.button("Start server").waitFor();
      await checkAndClose(app, dialog, "local server");
      await check(app, "server stopped");
    });
  },
);

const plant = await startPlant();
const connected = { platform: "chromium", prepare: connectTo(plant), keyring: true };

windowTest("a connection’s screens, in Chromium", connected, async (app) => {
  const dialog = app.dialog();
  const question = app.alertDialog();
  await app.resize(...SMALLEST);

  await app.step("connecting and signing in", async () => {
    await app.button("Connect to a server").click();
    await app.field("Base URL").fill(plant.url);
    await app.field("Name").fill("Other");
    await app.button("Test connection").click();
    await dialog.waitForText(/asks for a sign-in/);
    await checkAndClose(app, dialog, "connection");
    await openConnection(app);
    await app.role("heading", "Sign in to see the tokens").waitFor();
    await check(app, "signed out");
    await app.button("Sign in").click();
    await app.radio("E-mail and password").click();
    await app.field("Password").fill("correct horse");
    await checkAndClose(app, dialog, "sign in");
    await app.button("Sign in").click();
    await pasteJwt(app);
    await openToken(app, "Deploy pipeline");
    await detailsBar(app).waitForGone();
    await checkBothSizes(app, "remote tokens");
    await app.button("Revoke").click();
    await checkAndClose(app, question, "type to confirm");
    await chooseFromMenu(app, "More", "Copy to…");
    await checkAndClose(app, dialog, "copy to");
    await connectionMenu(app, "Remove connection…");
    await checkAndClose(app, question, "remove connection");
  });

  await app.step("access and history", async () => {
    await app.tab("Access").click();
    await app.button("2 tokens may delete work orders").click();
    await app.button("Show these in the list").waitFor();
    await checkBothSizes(app, "access");
    await app.tab("History").click();
    await app.role("heading", "No change has been seen yet").waitFor();
    await check(app, "no history");
    tokenOf(plant, "Contractor portal").permissions = permissions({ work_order: "RUD" });
    tokenOf(plant, "Monthly report").lastUsedAt = inDays(0);
    tokenOf(plant, "Pilot dashboard").isFullAccess = true;
    await app.button("Refresh").click();
    await app.button("Put it back…").waitFor();
    await app.role("grid", "History").text("Contractor portal").click();
    await checkBothSizes(app, "history");
    await app.button("Accept all…").click();
    await checkAndClose(app, question, "accept all");
  });

  await app.step("a review", async () => {
    const pane = app.role("region", "Token under review");
    await app.tab("Review").click();
    await app.button("Start a review").waitFor();
    await check(app, "no review");
    await app.button("Start a review").click();
    await pane.field("Reason").fill("The contract runs until spring");
    await checkBothSizes(app, "review");
    await pane.button("Narrow…").click();
    await app.checkbox("work_order delete").click();
    await check(app, "narrow");
    await app.button("Decide to narrow").click();
    await app.text(/1 of 6 decided/).waitFor();
    await app.button("Finish…").click();
    await question.waitForText(/Contractor portal/);
    await question.field(/^Type/).fill("1");
    await check(app, "finish the review");
    await question.button("Change 1 token and finish").click();
    await app.cancelFileDialog();
    await app.role("region", "Finished reviews").waitFor();
    await check(app, "review finished");
    await app.button("Start a review").click();
    await chooseFromMenu(app, "Review actions", "Finished reviews…");
    await checkAndClose(app, dialog, "finished reviews");
    await chooseFromMenu(app, "Review actions", "Discard this review…");
    await checkAndClose(app, question, "discard the review");
  });

  await app.step("recording from it", async () => {
    await app.button("acme-corp").click();
    await openRecordings(app);
    await draftForwarding(app, "Acme (Production)");
    await check(app, "forwarding");
    await app.button("Start recording").click();
    await forwardingBanner(app).waitFor();
    const admin = await app.admin();
    const { token } = await admin.createToken({ name: "ERP sync", grants: { units: "R" } });
    const units = { status: 200, body: { data: [{ id: 1, name: "Unit 1" }] } };
    plant.intercept = ({ path }, proceed) => (path === "/api/units" ? units : proceed());
    await admin.as(token).data("GET", "/api/units");
    await app.row(/GET \/api\/units/).click();
    await app.role("region", "Recorded reply").waitFor();
    await checkBothSizes(app, "recordings");
    await app.button("Stop forwarding acme-corp").click();
    await openConnection(app);
  });

  await app.step("a lost reply, and a server that is gone", async () => {
    await app.tab("Tokens").click();
    plant.intercept = (call, proceed) => {
      const reply = proceed();
      return call.method === "POST" ? undefined : reply;
    };
    await draftToken(app, "Lost", "unit read");
    await app.button("Create token").click();
    await checkAndClose(app, app.alertDialog("The outcome is unknown"), "lost reply");
    plant.stop();
    await app.button("Refresh").click();
    await app.role("alert").waitForText(/refused the connection/);
    await check(app, "server gone");
  });
});
