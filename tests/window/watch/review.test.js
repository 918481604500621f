import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { permissions, windowTest } from "../support/index.js";
import { assertFocused, assertLabelsFit } from "../support/steps.js";
import { connectTo, openConnection, signInAndRead, startPlant, tokenOf } from "./plant.js";

const plant = await startPlant();
const HOSTILE = "Pilot <script>alert(1)</script>";
tokenOf(plant, "Pilot dashboard").name = HOSTILE;

/** Runs in the page. Reads a report as a browser does. */
function readReport(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const texts = (parent, selector) =>
    [...parent.querySelectorAll(selector)].map((element) => element.textContent);
  const rows = [...page.querySelectorAll(".tokens tbody")].map((row) => [
    row.querySelector("b").textContent,
    texts(row, "tr:first-child td").slice(1).join(" | "),
  ]);
  const outside = page.querySelectorAll("script, link, [src], [href]").length;
  return { facts: texts(page, "dd"), rows: Object.fromEntries(rows), outside };
}

windowTest("a review of production", { prepare: connectTo(plant), keyring: true }, async (app) => {
  const pane = app.role("region", "Token under review");
  const finishing = app.alertDialog("Finish the review?");

  async function open(name) {
    await app.role("grid", "Tokens to review").text(name).click();
    await pane.role("heading", name).waitFor();
  }

  await app.step("Keep moves on to the next token", async () => {
    await signInAndRead(app);
    await app.tab("Review").click();
    await app.button("Start a review").click();
    await pane.role("heading", "Contractor portal").waitFor();
    await pane.field("Reason").fill("Contract runs until spring");
    await pane.button("Keep").click();
    await pane.role("heading", "Deploy pipeline").waitFor();
  });

  await app.step("Narrow and Revoke need a reason, and send nothing yet", async () => {
    await open(HOSTILE);
    await pane.button("Revoke").click();
    await pane.waitForText(/Say why/);
    await assertFocused(pane.field("Reason"));
    await pane.field("Reason").fill("The trial is over");
    await pane.button("Revoke").click();
    await app.text(/2 of 6 decided/).waitFor();

    await open("ERP sync");
    await pane.button("Narrow…").click();
    await app.checkbox("work_order delete").click();
    await app.field("Reason").fill("It never deletes");
    await app.assertAccessible();
    await app.screenshot("review narrow");
    await app.button("Decide to narrow").click();
    await app.text(/3 of 6 decided/).waitFor();
    assert.deepEqual(plant.writes, []);
  });

  await app.step("the decisions outlast a crash", async () => {
    await app.kill();
    await app.launch();
    await openConnection(app);
    await app.tab("Review").click();
    await open("ERP sync");
    assert.equal(await pane.field("Reason").value(), "It never deletes");
    await app.assertAccessible();
    await app.screenshot("review");
    await app.resize(960, 600);
    await assertLabelsFit(app);
    await app.screenshot("review small");
  });

  await app.step("finishing is one plan, and the report says what failed", async () => {
    const file = join(app.desktop.home, "report.html");
    plant.intercept = ({ path }, proceed) =>
      path.endsWith("/revoke") ? { status: 409, body: { message: "Locked" } } : proceed();
    await app.button("Finish…").click();
    await finishing.waitForText(/3 tokens have no decision/);
    assert.equal(await finishing.button("Change 2 tokens and finish").isEnabled(), false);
    await finishing.field(/^Type/).fill("2");
    await app.assertAccessible();
    await app.screenshot("review finish");
    await finishing.button("Change 2 tokens and finish").click();
    await finishing.role("alert").waitForText(/the report says what failed/);
    await app.screenshot("review trouble");
    await finishing.button("Finish as it is").click();
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();

    const { facts, rows, outside } = await app.browser.execute(
      readReport,
      readFileSync(file, "utf8"),
    );
    assert.equal(outside, 0);
    assert.ok(facts.includes(plant.url) && facts.includes("admin@example.com"));
    assert.match(
      rows["ERP sync"],
      /update, delete.* \| .*read, update[^,].*never deletes.*Narrowed/,
    );
    assert.match(rows[HOSTILE], /The trial is over.*Failed.*Locked/);
    assert.match(rows["Contractor portal"], /until spring.*Kept/);
    assert.match(rows["Deploy pipeline"], /^Full access.*Not reviewed/);
    assert.ok(!tokenOf(plant, "ERP sync").permissions.some(({ canDelete }) => canDelete));
  });

  await app.step("the next review shows what changed since", async () => {
    plant.behave();
    tokenOf(plant, "Contractor portal").permissions = permissions({ work_order: "RUD" });
    await app.role("region", "Finished reviews").waitForText(/by admin@example.com/);
    await app.text(/The last left 4 tokens undecided/).waitFor();
    await app.button("Start a review").click();
    await pane.role("region", "Since the last review").waitForText(/delete.*Elsewhere/s);
    await pane.waitForText(/At the last review\s+Keep\s+Contract runs until spring/);
    await assertFocused(app.role("grid", "Tokens to review"));
    await app.screenshot("second review");
  });

  await app.step("a double click does not decide on the next token too", async () => {
    await app.resize(1280, 800);
    await open("ERP sync");
    await pane.button("Keep").click();
    await pane.role("heading", "Monthly report").waitFor();
    await pane.field("Reason").fill("Not seen");
    // As the second click of two would arrive, once the next token is there.
    await pane.button("Keep").evaluate((button) => {
      for (const type of ["mousedown", "mouseup", "click"])
        button.dispatchEvent(new MouseEvent(type, { bubbles: true, detail: 2 }));
    });
    await open("Contractor portal");
    await pane.button("Keep").click();
    await pane.role("heading", "Deploy pipeline").waitFor();
    await app.text(/2 of 6 decided/).waitFor();
  });
});
