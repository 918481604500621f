import assert from "node:assert/strict";
import { eventually, windowTest } from "../support/index.js";
import { mainJob } from "../support/main-job.js";
import { copyToken, draftToken, revealOf } from "../support/steps.js";

windowTest("the main job, in Chromium", { platform: "chromium", tenants: [] }, mainJob);

// Keys from WebDriver never reach the browser's own shortcuts, so these come from the X server.
windowTest("Chromium’s own keys and menu are off", { platform: "chromium" }, async (app) => {
  const chromium = await app.desktop.windowNamed("TGM Tokens - Chromium");
  await draftToken(app, "Unsaved");
  await app.field("Name").click();
  await app.browser.execute(() => {
    window.unhandled = [];
    const note = (event) => {
      const isModifier = /^(Control|Shift|Alt)$/.test(event.key);
      if (!event.defaultPrevented && !isModifier) window.unhandled.push(event.key);
    };
    addEventListener("keydown", note);
  });
  const unhandled = () => app.browser.execute(() => window.unhandled);

  await app.step("on an English and a Russian layout", async () => {
    // X11's codes for the keys in the places of R, P and X.
    const [r, p, x] = [27, 33, 53];
    const keys = ["F5", "ctrl+F5", "shift+F5", `ctrl+${r}`, `ctrl+shift+${r}`, `ctrl+${p}`];
    for (const [layout, typed] of [
      ["us", "Unsavedx"],
      ["ru", "Unsavedxч"],
    ]) {
      await app.desktop.run("setxkbmap", layout);
      await app.desktop.pressIn(chromium, ...keys, "alt+Left", "XF86Back", x);
      await eventually(async () => assert.equal(await app.field("Name").value(), typed));
    }
    assert.deepEqual(await unhandled(), ["x", "ч"]);
  });

  await app.step("the menu opens only in a text field or on selected text", async () => {
    const openMenu = (element) =>
      element.dispatchEvent(new MouseEvent("contextmenu", { bubbles: true, cancelable: true }));
    assert.equal(await app.field("Name").evaluate(openMenu), true);
    assert.equal(await app.role("heading").evaluate(openMenu), false);
    await app.role("heading").evaluate((heading) => getSelection().selectAllChildren(heading));
    assert.equal(await app.role("heading").evaluate(openMenu), true);
    assert.equal(await app.button("Create token").evaluate(openMenu), false);
  });
});

// No program can hold the clipboard of X11, so this stands in for Rust's answers about it.
windowTest(
  "the reveal says cleared only once that is so",
  { platform: "chromium" },
  async (app) => {
    const answer = (clearing) =>
      app.browser.execute((next) => {
        window.clearing = next;
      }, clearing);
    await app.browser.execute(() => {
      const { invoke } = window.__TAURI_INTERNALS__;
      window.__TAURI_INTERNALS__.invoke = async (command, args) => {
        const result = await invoke(command, args);
        if (command === "copy_secret") return { clearsInSeconds: 0 };
        return (command === "clipboard_clearing" && window.clearing) || result;
      };
    });
    await draftToken(app, "Busy", "unit read");
    await app.button("Create token").click();
    await copyToken(app);
    await answer("failed");
    await revealOf(app).waitForText(/could not be cleared yet/);
    await app.screenshot("chromium not cleared");
    await answer("done");
    await revealOf(app).waitForText(/no longer on the clipboard/);
  },
);
