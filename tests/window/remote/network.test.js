import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { makeCertificates, PFX_PASSWORD } from "../../network/certificates.js";
import {
  PROXY_PASSWORD,
  PROXY_USER,
  startGateway,
  startHttpProxy,
} from "../../network/services.js";
import { binDir } from "../../support/paths.js";
import { run } from "../../support/process.js";
import { eventually, windowTest } from "../support/index.js";
import { assertBeside, assertListed } from "../support/steps.js";
import { MockServer } from "./mock-server.js";
import { assertNowhere, connectionMenu, keyringEntries, pasteJwt } from "./steps.js";

windowTest("a server behind a proxy and a gateway", { keyring: true }, async (app, t) => {
  const at = await makeCertificates();
  const mock = await MockServer.start("ERP sync");
  const gateway = await startGateway(at, mock.url, { clientCertificate: "on" });
  const proxy = await startHttpProxy({ hasPassword: true });
  t.after(() => Promise.all([gateway.stop(), proxy.stop()]));
  copyFileSync(at("issuing.pem"), at("company.pem"));
  async function tested(verdict) {
    await app.button("Test connection").click();
    await app.dialog().waitForText(verdict);
  }

  await app.step("a test leads from one missing setting to the next", async () => {
    await app.button("Connect to a server").click();
    await app.field("Name").fill("Acme");
    await app.field("Base URL").fill(gateway.url);
    await app.radio("Address").click();
    await app.field("Proxy address").fill(proxy.address);
    await tested(/requires authorization/);

    await app.field("Proxy user name").fill(PROXY_USER);
    await app.button("Test connection").click();
    await assertBeside(app.field("Proxy password"), /Give the password/);
    await app.field("Proxy password").fill(PROXY_PASSWORD);
    await tested(/Not trusted: issued by Plant CA/);
    await app.screenshot("network untrusted");

    await app.field("CA file").fill(`"${at("company.pem")}"`);
    await tested(/asks for a client certificate/);
    await app.button("Choose a client certificate").click();
    await app.chooseFile(at("admin.pfx"));
    await app.field("Certificate password").waitFor();
    await app.button("Add connection").click();
    await assertBeside(app.field("Certificate password"), /needs its password/);
    await app.field("Certificate password").paste(PFX_PASSWORD);
    await tested(/with the user operator.*through the proxy.*Trusted by the CA file.*Token admin/s);
    await app.assertAccessible();
    await app.screenshot("network tested");
  });

  await app.step("the passwords come back from the keyring, and are nowhere else", async () => {
    await app.button("Add connection").click();
    await pasteJwt(app);
    await assertListed(app, ["ERP sync"]);
    await app.quit();
    await app.launch();
    await assertListed(app, ["ERP sync"]);
    mock.add({ name: "Historian" });
    await app.button("Refresh").click();
    await app.row(/Historian/).waitFor();
    assertNowhere(app, PROXY_PASSWORD, PFX_PASSWORD);

    await connectionMenu(app, "Edit connection…");
    assert.equal(await app.field("Proxy password").value(), "");
    await tested(/Connected/);
    await app.button("Cancel").click();
  });

  await app.step("tgmctl has them too, and keeps them while the proxy is the same", async () => {
    const env = { ...app.desktop.env, TGM_DATA_DIR: app.dataDir };
    const tgmctl = (args, variables) =>
      run(join(binDir, "tgmctl"), ["connection", ...args], { env: { ...env, ...variables } });
    await tgmctl(["edit", "Acme", "--proxy-user", PROXY_USER], { TGM_PROXY_PASSWORD: "wrong" });
    await assert.rejects(tgmctl(["test", "Acme"]), /refused the password/);
    await tgmctl(["edit", "Acme", "--proxy-user", PROXY_USER], {
      TGM_PROXY_PASSWORD: PROXY_PASSWORD,
    });
    await tgmctl(["edit", "Acme", "--proxy", proxy.address]);
    assert.match(await tgmctl(["test", "Acme"]), /with the user operator/);
  });

  await app.step("a replaced CA file counts at once", async () => {
    copyFileSync(at("stranger.pem"), at("company.pem"));
    await app.button("Refresh").click();
    await app.text(/does not trust: Plant CA/).waitFor();
    copyFileSync(at("issuing.pem"), at("company.pem"));
    await app.button("Refresh").click();
    await app.text(/does not trust/).waitForGone();
  });

  await app.step("removing the connection removes its passwords", async () => {
    assert.equal(await keyringEntries(app), 6);
    await connectionMenu(app, "Remove connection…");
    await app.button("Remove connection").click();
    await eventually(async () => assert.equal(await keyringEntries(app), 0));
  });
});
