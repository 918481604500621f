import assert from "node:assert/strict";
import { eventually, windowTest } from "../support/index.js";
import { mainJob } from "../support/main-job.js";
import { copyToken, draftToken, revealOf, TOKEN_VALUE } from "../support/steps.js";

windowTest("the main job, on Wayland", { platform: "wayland", tenants: [] }, mainJob);

windowTest("a value on the clipboard of Wayland", { platform: "wayland" }, async (app) => {
  await draftToken(app, "ERP sync", "unit read");
  await app.button("Create token").click();

  await app.step("it is marked for managers to skip", async () => {
    assert.match(await copyToken(app), TOKEN_VALUE);
    assert.equal(await app.clipboard("x-kde-passwordManagerHint"), "secret");
    await app.screenshot("wayland reveal");
  });

  await app.step("Done notices that another program copied over it", async () => {
    await app.desktop.setClipboard("a shopping list");
    await app.button("Done").click();
    await app.alertDialog("Close without copying?").button("Go back").click();
    await revealOf(app).waitForText(/no longer on the clipboard/);
  });

  await app.step("quitting takes it off", async () => {
    // As a clipboard manager does. The app's own copy would go with its process anyway.
    await app.desktop.setClipboard(await copyToken(app));
    await app.button("Done").click();
    await revealOf(app).waitForGone();
    await app.quit();
    await eventually(async () => assert.equal(await app.clipboard(), ""));
  });
});
