import assert from "node:assert/strict";
import { inDays, Key, TENANT, windowTest } from "../support/index.js";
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
  listedNames,
  openToken,
} from "../support/steps.js";

const MARKUP = `<img src=x onerror="document.title='run'"><b>&amp;</b>`;
const EMOJI = "🔑 Clé 👩‍🔧 مفتاح";
const WIDE = "Ｗ".repeat(200);
const LONG_TENANT = "w".repeat(63);

async function watchPolicy(app) {
  await app.browser.execute(() => {
    window.blocked = [];
    addEventListener("securitypolicyviolation", (event) =>
      window.blocked.push(event.effectiveDirective),
    );
  });
}

/**
 * Asserts that nothing is clipped or blocked by the content security policy, and that axe passes.
 */
async function check(app, screen) {
  await app.screenshot(screen);
  assert.deepEqual(await app.browser.execute(findOverflow), [], screen);
  await assertLabelsFit(app);
  const blocked = () => [
    ...window.blocked,
    ...[...document.querySelectorAll("style")].map((style) => style.outerHTML),
  ];
  assert.deepEqual(await app.browser.execute(blocked), [], screen);
  await app.assertAccessible();
}

async function checkDialog(app, dialog, screen) {
  await dialog.waitFor();
  await check(app, screen);
  await app.press(Key.Escape);
  await dialog.waitForGone();
}

windowTest("every screen at 960 × 600", { tenants: [] }, async (app) => {
  await app.resize(960, 600);
  await watchPolicy(app);

  await app.step("first launch and the empty list", async () => {
    await app.button("Create tenant").waitFor();
    await check(app, "welcome");
    await app.button("Create tenant").click();
    await app.role("heading", "No tokens yet").waitFor();
    await check(app, "no tokens");
  });

  await app.step("the editor and the reveal", async () => {
    await draftToken(app, "", "inspection read");
    await app.radio("Date").click();
    await app.button("Create token").click();
    await app.role("alert").waitFor();
    await check(app, "new token");
    await app.field("Name").fill("ERP sync");
    await app.button("Templates").click();
    await checkDialog(app, app.role("menu"), "templates");
    await chooseFromMenu(app, "Templates", "Save as a template…");
    await app.field("Template name").fill("Mine");
    await check(app, "save template");
    await app.button("Save template").click();
    await app.text("Saved the template Mine").waitFor();
    await chooseFromMenu(app, "Templates", "Manage templates…");
    await checkDialog(app, app.dialog(), "manage templates");
    await app.radio("Full access").click();
    await check(app, "full access");
    await app.radio("Chosen permissions").click();
    await app.checkbox("inspection read").click();
    await app.button("Create token").click();
    await checkDialog(app, app.alertDialog(), "no permissions");
    await app.checkbox("inspection read").click();
    await app.button("Create token").click();
    await app.button("Done").click();
    await checkDialog(app, app.alertDialog(), "close without copying");
    await copyToken(app);
    await check(app, "reveal");
    await closeReveal(app);
  });

  await app.step("the list, details and an edit", async () => {
    const admin = await app.admin(TENANT);
    await admin.createToken({ name: "Deploy pipeline", isFullAccess: true });
    await admin.createToken({ name: "Gateway", expiresAt: inDays(5), grants: { sensors: "CR" } });
    await admin.revokeToken((await admin.createToken({ name: "Contractor" })).id);
    await app.press(Key.F5);
    await openToken(app, "Deploy pipeline");
    await check(app, "tokens");
    await app.button("Revoke").click();
    await checkDialog(app, app.alertDialog(), "revoke");
    await editToken(app, "ERP sync");
    await app.checkbox("inspection read").click();
    await app.checkbox("unit read").click();
    await app.button("Save 2 changes").waitFor();
    await check(app, "edit");
    await askToClose(app);
    await checkDialog(app, app.alertDialog(), "quit");
    await app.button("Cancel").click();
    await app.button("Discard").waitFor();
    await check(app, "discard");
    await app.button("Discard").click();
  });

  await app.step("the activity filters, beside a long token name and its advice", async () => {
    const name = "Vibration gateway, north plant";
    await (await app.admin(TENANT)).createToken({ name });
    await app.tab("Activity").click();
    await app.press(Key.F5);
    await app.field("Token").choose(name);
    await app.role("complementary", "The least it needs").waitFor();
    await check(app, "activity filters");
  });

  await app.step("the dialogs of the frame", async () => {
    await app.button("New tenant").click();
    await checkDialog(app, app.dialog(), "new tenant");
    await chooseFromMenu(app, "Tenant actions", "Delete tenant…");
    await checkDialog(app, app.alertDialog(), "delete tenant");
    await chooseFromMenu(app, "Tenant actions", "Restore a backup…");
    await checkDialog(app, app.alertDialog(), "restore tenant");
    await app.button("Appearance").click();
    await checkDialog(app, app.dialog(), "appearance");
    await app.button("Keyboard shortcuts").click();
    await checkDialog(app, app.dialog(), "shortcuts");
    await app.press(Key.Control, "k");
    await checkDialog(app, app.dialog(), "switcher");
    await app.button(/^Local server/).click();
    await app.button("Stop server").click();
    await app.button("Start server").waitFor();
    await checkDialog(app, app.dialog(), "local server");
    await check(app, "server stopped");
  });
});

async function seed(admin) {
  for (const name of [MARKUP, EMOJI, WIDE])
    await admin.createToken({ name, description: name.repeat(3), grants: { units: "R" } });
}

windowTest(
  "names of markup, emoji and wide characters stay text and break no layout",
  { seed, tenants: [LONG_TENANT] },
  async (app) => {
    const assertFits = async (screen) => {
      await app.screenshot(screen);
      assert.deepEqual(await app.browser.execute(findOverflow), [], screen);
      assert.deepEqual(await app.browser.execute(() => [document.title, document.images.length]), [
        "TGM Tokens",
        0,
      ]);
    };
    await app.resize(960, 600);
    for (const name of [MARKUP, EMOJI, WIDE]) {
      await openToken(app, name);
      await details(app).waitForText(/Units/);
      await assertFits("odd name in the list");
      await app.button("Revoke").click();
      await app.alertDialog(`Revoke ${name}?`).waitFor();
      await assertFits("odd name in a confirmation");
      await app.button("Cancel").click();
    }
    assert.deepEqual((await listedNames(app)).toSorted(), [MARKUP, EMOJI, WIDE].toSorted());

    await app.button("Edit").click();
    await app.field("Name").paste(MARKUP);
    await app.role("region", "Changes").waitForText(/<img src=x/);
    await assertFits("odd name in the editor");
    await app.button("Cancel").click();
    await app.button("Discard").click();
    await chooseFromMenu(app, "More", "Regenerate…");
    await app.button("Regenerate token").click();
    await app.dialog(`${WIDE} is ready`).waitFor();
    await assertFits("odd name in the reveal");
  },
);
