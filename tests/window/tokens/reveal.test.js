import assert from "node:assert/strict";
import { eventually, Key, serve, TENANT, windowTest } from "../support/index.js";
import {
  askToClose,
  assertFocused,
  closeReveal,
  copyToken,
  draftToken,
  revealOf,
  TOKEN_VALUE,
} from "../support/steps.js";

async function createToken(app, name) {
  await draftToken(app, name, "unit read");
  await app.button("Create token").click();
  await revealOf(app).waitFor();
}

async function assertWorks(app, value) {
  assert.equal(await (await app.admin(TENANT)).as(value).status("GET", "/api/units"), 200);
}

windowTest("the one-time reveal", {}, async (app) => {
  const field = app.field("Token value");
  let value;

  await app.step("it is masked until Show, and can then be selected by hand", async () => {
    await createToken(app, "First");
    assert.match(await field.value(), /^tgm_\w{3}•{56}\w{5}$/);
    assert.equal(await field.attribute("readonly"), "");
    assert.doesNotMatch(await app.content(), /Copied/);
    await app.button("Show").click();
    value = await field.value();
    assert.match(value, TOKEN_VALUE);
    await field.click();
    await app.press(Key.Control, "a");
    await app.press(Key.Control, "c");
    await eventually(async () => assert.equal(await app.clipboard(), value));
    await app.desktop.setClipboard("something else");
    await app.button("Hide").click();
  });

  await app.step("Escape, a stray click, Done and a reload key cannot lose it", async () => {
    const question = app.alertDialog("Close without copying?");
    await app.browser.action("pointer").move({ x: 20, y: 300 }).down().up().perform();
    await app.press(Key.F5);
    await field.click();
    await app.press(Key.Escape);
    await assertFocused(question.button("Go back"));
    await app.press(Key.Escape);
    await question.waitForGone();
    await app.button("Done").click();
    await question.button("Go back").click();
    assert.equal((await field.value()).slice(-5), value.slice(-5));
  });

  await app.step("closing the window asks first", async () => {
    await askToClose(app);
    await app.alertDialog("Quit TGM Tokens?").waitForText(/cannot be shown again/);
    await app.button("Stay").click();
    await field.waitFor();
  });

  await app.step(
    "copying the masked field gives the value, marked for managers to skip",
    async () => {
      await field.click();
      await app.press(Key.Control, "a");
      await app.press(Key.Control, "c");
      await revealOf(app).waitForText(/Copied\. The clipboard clears in \d+ s/);
      assert.equal(await app.clipboard(), value);
      assert.equal(await app.clipboard("x-kde-passwordManagerHint"), "secret");
    },
  );

  await app.step("Done and Keep it there notice that another program copied over it", async () => {
    for (const name of ["Keep it there", "Done"]) {
      await app.desktop.setClipboard("a shopping list");
      await app.button(name).click();
      if (name === "Done")
        await app.alertDialog("Close without copying?").button("Go back").click();
      await revealOf(app).waitForText(/no longer on the clipboard/);
      assert.equal(await copyToken(app), value);
    }
  });

  await app.step("once it is copied, Escape closes it and the page holds no trace", async () => {
    await app.press(Key.Escape);
    await revealOf(app).waitForGone();
    const page = await app.browser.execute(() =>
      JSON.stringify([
        document.documentElement.outerHTML,
        location.href,
        { ...localStorage },
        { ...sessionStorage },
      ]),
    );
    assert.ok(!page.includes(value));
  });

  await app.step(
    "a double click makes one token, and Close anyway gives the value up",
    async () => {
      await draftToken(app, "Twice", "unit read");
      const { x, y } = await app
        .button("Create token")
        .evaluate((button) => button.getBoundingClientRect().toJSON());
      await app.browser
        .action("pointer")
        .move({ x: Math.round(x) + 9, y: Math.round(y) + 9 })
        .down()
        .up()
        .down()
        .up()
        .perform();
      await app.button("Done").click();
      await app.button("Close anyway").click();
      await revealOf(app).waitForGone();
      const tokens = await (await app.admin(TENANT)).tokens();
      assert.deepEqual(
        tokens.map((token) => token.name),
        ["First", "Twice"],
      );
    },
  );

  await app.step("a revealed value works after the app is killed", async () => {
    await createToken(app, "Survivor");
    await app.button("Show").click();
    const shown = await field.value();
    await app.kill();
    await app.launch();
    await assertWorks(app, shown);
  });

  await app.step("a value can be made and copied by keyboard alone", async () => {
    await app.row(/Survivor/).waitFor();
    await app.press(Key.Control, "n");
    await assertFocused(app.field("Name"));
    await app.type("Keys");
    await tabTo(app, app.checkbox("location create"));
    await app.press(Key.ArrowDown);
    await app.press(Key.ArrowRight);
    await app.press(Key.Space);
    await app.press(Key.Tab);
    await assertFocused(app.button("Cancel"));
    await app.press(Key.Tab);
    await app.press(Key.Enter);
    await assertFocused(app.button("Copy token"));
    const outline = (button) => getComputedStyle(button).outlineStyle;
    assert.equal(await app.button("Copy token").evaluate(outline), "solid");
    await app.press(Key.Enter);
    await revealOf(app).waitForText(/Copied\./);
    await app.press(Key.Escape);
    await revealOf(app).waitForGone();
    await assertFocused(app.role("main"));
    await assertWorks(app, await app.clipboard());
  });
});

async function tabTo(app, locator) {
  for (let presses = 0; presses < 15 && !(await locator.isFocused()); presses++)
    await app.press(Key.Tab);
  await assertFocused(locator);
}

windowTest(
  "a server that goes away",
  {
    prepare: async (app) => {
      app.server = await serve({ dataDir: app.dataDir, tenants: [], port: app.port });
    },
  },
  async (app, t) => {
    t.after(() => app.server.stop());
    const restartServer = async () => {
      app.server = await serve({ dataDir: app.dataDir, tenants: [], port: app.port });
    };

    await app.step("a failed write reveals nothing and keeps the form", async () => {
      await draftToken(app, "Patient", "unit read");
      await app.server.stop();
      await app.button("Create token").click();
      await app.role("alert").waitForText(/server is stopped/);
      assert.equal(await revealOf(app).count(), 0);
      assert.equal(await app.field("Name").value(), "Patient");
    });

    await app.step("the reveal stays open when the list behind it fails", async () => {
      await restartServer();
      await app.button("Create token").click();
      await revealOf(app).waitFor();
      await app.server.stop();
      await eventually(async () => assert.match(await app.content(), /server is stopped/));
      const value = await copyToken(app);
      await closeReveal(app);
      await restartServer();
      await assertWorks(app, value);
    });
  },
);
