import assert from "node:assert/strict";
import { eventually, openApp, windowTest } from "../support/index.js";
import { copyToken, draftToken, revealOf } from "../support/steps.js";

const WELL_OVER_A_MINUTE_MS = 120_000;

async function createAndCopy(app) {
  await draftToken(app, "Copied", "unit read");
  await app.button("Create token").click();
  return copyToken(app);
}

// Three apps run at once, to wait only one minute. When the last copy clears, the others are due
// too.
windowTest(
  "the clipboard clears after a minute, unless kept or overwritten",
  {},
  async (app, t) => {
    const keeping = await openApp();
    t.after(() => keeping.close());
    const kept = await createAndCopy(keeping);
    await keeping.button("Keep it there").click();
    await revealOf(keeping).waitForText(/It stays on the clipboard/);

    const overwriting = await openApp();
    t.after(() => overwriting.close());
    await createAndCopy(overwriting);
    await overwriting.desktop.setClipboard("a shopping list");

    assert.notEqual(await createAndCopy(app), "");
    await eventually(
      async () => assert.match(await app.content(), /no longer on the clipboard/),
      WELL_OVER_A_MINUTE_MS,
    );
    await eventually(async () => assert.equal(await app.clipboard(), ""));
    assert.equal(await keeping.clipboard(), kept);
    assert.equal(await overwriting.clipboard(), "a shopping list");

    await app.button("Done").click();
    await app.alertDialog("Close without copying?").waitFor();
  },
);
