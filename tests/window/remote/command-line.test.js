import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { binDir, scratchDir } from "../../support/paths.js";
import { PATIENCE_MS } from "../../support/wait.js";
import { eventually, TENANT, windowTest } from "../support/index.js";
import { startPlant, tokenOf } from "../watch/plant.js";
import { fakeJwt } from "./mock-server.js";
import { assertNowhere, connectionBar, connectionMenu, keyringEntries, pasteJwt } from "./steps.js";

const plant = await startPlant();

windowTest("the window and tgmctl share a data folder", { keyring: true }, async (app) => {
  const [jwt, folder, on] = [fakeJwt({ length: 2_500 }), scratchDir(), ["--connection", "Acme"]];
  /** Runs it with the desktop's keyring and no display, and gives its output. */
  async function tgmctl(expected, args, input = "") {
    const env = { ...app.desktop.env, DISPLAY: undefined, TGM_DATA_DIR: app.dataDir };
    const { code, stdout, stderr } = await new Promise((resolve) => {
      const options = { env, cwd: folder, timeout: PATIENCE_MS };
      const child = execFile(join(binDir, "tgmctl"), args, options, (_, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin.on("error", () => {}).end(input);
    });
    assert.equal(code, expected, stderr);
    return stdout + stderr;
  }

  await app.step("a local token is made through the window's server", async () => {
    await tgmctl(0, ["token", "create", "Script", "--grant", "unit:read", "--client", TENANT]);
    await app.row(/Script/).waitFor();
  });

  await app.step("a connection and its sign-in appear in the window", async () => {
    await tgmctl(0, ["connection", "add", "Acme", "--url", plant.url]);
    await app.button(/^Acme Production/).click();
    await connectionBar(app).waitForText(/Signed out/);
    await tgmctl(0, ["connection", "login", "Acme"], `Bearer ${jwt}\r\n`);
    await app.row(/ERP sync/).waitFor();
    assert.match(await tgmctl(3, ["check"]), /Vibration gateway\tExpires soon/);
  });

  await app.step("a rotation is in History as made here", async () => {
    await tgmctl(0, ["token", "rotate", "ERP sync", "--deliver", "cat > value", "--yes", ...on]);
    assert.equal(readFileSync(join(folder, "value"), "utf8"), plant.lastValue);
    await app.button("Refresh").click();
    await app.row(/ERP sync \(rotated/).waitFor();
    await app.tab("History").click();
    const history = app.role("grid", "History");
    await history.row(/rotated/).waitForText(/with tgmctl token rotate.*This computer, as admin@/s);
    assert.doesNotMatch(await history.content(), /elsewhere/i);
    await app.screenshot("history of tgmctl");
    await app.tab("Tokens").click();
  });

  await app.step("read-only holds both ways, and outlasts an open form", async () => {
    await connectionMenu(app, "Edit connection…");
    await tgmctl(0, ["connection", "edit", "Acme", "--read-only"]);
    await app.dialog("Edit connection").button("Save").click();
    await app.dialog("Edit connection").waitForGone();
    await app.text("Read-only").waitFor();
    const revoke = ["token", "revoke", "Pilot dashboard", "--yes", ...on];
    assert.match(await tgmctl(1, revoke), /read-only/);
    assert.equal(tokenOf(plant, "Pilot dashboard").status, "ACTIVE");

    await connectionMenu(app, "Edit connection…");
    await app.role("switch", "Read-only").click();
    await app.dialog("Edit connection").button("Save").click();
    await app.dialog("Edit connection").waitForGone();
    await tgmctl(0, revoke);
  });

  await app.step("a sign-out and a sign-in hold both ways", async () => {
    await tgmctl(0, ["connection", "logout", "Acme"]);
    assert.equal(await keyringEntries(app), 0);
    await app.role("grid", "Tokens").waitForGone();
    await app.button("Sign in").click();
    await pasteJwt(app, jwt);
    assert.match(await tgmctl(0, ["token", "list", ...on]), /Contractor portal/);
    await connectionMenu(app, "Sign out");
    await eventually(async () => assert.equal(await keyringEntries(app), 0));
    await tgmctl(4, ["token", "list", ...on]);
    assertNowhere(app, jwt, plant.lastValue);
  });

  await app.step("a connection that is removed says so", async () => {
    await tgmctl(0, ["connection", "remove", "Acme", "--yes"]);
    await app.role("heading", "This connection has been removed").waitFor();
    await app.assertAccessible();
    await app.screenshot("connection removed");
  });
});
