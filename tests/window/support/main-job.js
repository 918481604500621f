import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/process.js";
import { eventually } from "../../support/wait.js";
import {
  assertListed,
  chooseFromMenu,
  closeReveal,
  copyToken,
  details,
  draftToken,
  openToken,
  TOKEN_VALUE,
} from "./steps.js";

async function curl(app, credential, method, path) {
  const printed = await run("curl", [
    ...["--silent", "--noproxy", "*", "--request", method, "--write-out", "\n%{http_code}"],
    ...["--header", `Authorization: Bearer ${credential}`, "--header", "X-Client-ID: acme-corp"],
    ...(method === "POST" ? ["--json", "{}"] : []),
    app.url + path,
  ]);
  const [body, status] = printed.split("\n");
  return [status, JSON.parse(body).error?.code].filter(Boolean).join(" ");
}

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

/** The body of a `windowTest` that starts with no tenants. */
export async function mainJob(app) {
  const secrets = {};

  await app.step("one click makes the suggested tenant", async () => {
    assert.equal(await app.field("Tenant id").value(), "acme-corp");
    await app.button("Create tenant").click();
    await app.role("heading", "acme-corp").waitFor();
    await app.role("heading", "No tokens yet").waitFor();
  });

  await app.step("a new token opens what was ticked and nothing else", async () => {
    await draftToken(app, "ERP sync", "inspection read", "work_order create");
    await app.button("Create token").click();
    secrets.erp = await copyToken(app);
    await closeReveal(app);
    assert.match(secrets.erp, TOKEN_VALUE);
    assert.equal(await app.clipboard(), secrets.erp, "it can be pasted after the dialog closes");
    assert.equal(await curl(app, secrets.erp, "GET", "/api/inspections"), "200");
    assert.equal(await curl(app, secrets.erp, "POST", "/api/work-orders"), "201");
    const refused = "403 INSUFFICIENT_PERMISSIONS";
    assert.equal(await curl(app, secrets.erp, "POST", "/api/inspections"), refused);
    assert.equal(await curl(app, secrets.erp, "GET", "/api/work-orders"), refused);
    assert.equal(await curl(app, secrets.erp, "GET", "/api/units"), refused);
  });

  await app.step("it is listed with its details, and expires in 90 days", async () => {
    await app.row(/ERP sync/).waitForText(/Active.*in 90 days/s);
    await details(app).waitForText(/Inspections\s+read\s+Work orders\s+create/i);
    await details(app).waitForText(/Expires\s+\d+ \w+ \d{4}, \d\d:\d\d UTC/);
    assert.ok(!(await app.browser.getPageSource()).includes(secrets.erp));
  });

  await app.step("Revoke names the token and the tenant, and the next call is a 401", async () => {
    await app.button("Revoke").click();
    await app.alertDialog("Revoke ERP sync?").waitForText(/acme-corp\s+· Local.*refused/s);
    assert.equal(await curl(app, secrets.erp, "GET", "/api/inspections"), "200");
    await app.button("Revoke token").click();
    await app.row(/ERP sync/).waitForText(/Revoked/);
    assert.equal(await curl(app, secrets.erp, "GET", "/api/inspections"), "401 TOKEN_REVOKED");
  });

  await app.step("Regenerate replaces the value and keeps the prefix", async () => {
    await draftToken(app, "Gateway", "sensor read");
    await app.field("Environment prefix").choose(/^Staging/);
    await app.button("Create token").click();
    secrets.replaced = await copyToken(app);
    await closeReveal(app);
    await chooseFromMenu(app, "More", "Regenerate…");
    await app.alertDialog("Regenerate Gateway?").waitForText(/acme-corp.*stops at once/s);
    await app.button("Regenerate token").click();
    secrets.gateway = await copyToken(app);
    await closeReveal(app);
    assert.match(secrets.gateway, /^tgm_stg_[a-z0-9]{64}$/);
    assert.equal(await curl(app, secrets.replaced, "GET", "/api/sensors"), "401 INVALID_TOKEN");
    assert.equal(await curl(app, secrets.gateway, "GET", "/api/sensors"), "200");
  });

  await app.step("the copied admin JWT opens the admin routes", async () => {
    await app.button(/^Local server/).click();
    await app.button("Copy admin JWT").click();
    await app.dialog("Local server").waitForText(/Copied\./);
    secrets.jwt = await app.clipboard();
    assert.equal(await curl(app, secrets.jwt, "GET", "/api/admin/tokens"), "200");
    await app.button("Close").click();
  });

  await app.step("all of it is still there after a restart", async () => {
    await app.restart();
    await assertListed(app, ["ERP sync", "Gateway"]);
    await app.row(/ERP sync/).waitForText(/Revoked/);
    assert.equal(await curl(app, secrets.erp, "GET", "/api/inspections"), "401 TOKEN_REVOKED");
    assert.equal(await curl(app, secrets.gateway, "GET", "/api/sensors"), "200");
  });

  await app.step("Delete removes a token", async () => {
    await openToken(app, "Gateway");
    await chooseFromMenu(app, "More", "Delete…");
    await app.alertDialog("Delete Gateway?").waitForText(/acme-corp.*cannot be undone/s);
    await app.button("Delete token").click();
    await assertListed(app, ["ERP sync"]);
    await eventually(async () => assert.equal(await details(app).count(), 0));
    assert.equal(await curl(app, secrets.gateway, "GET", "/api/sensors"), "401 INVALID_TOKEN");
  });

  await app.step("no token or JWT is in any file or in the app's output", async () => {
    await app.quit();
    const files = filesUnder(app.desktop.home);
    assert.ok(
      files.some((file) => file.includes("logs")),
      "the log is among the files",
    );
    for (const [name, secret] of Object.entries(secrets)) {
      const telling = secret.slice(-40);
      assert.ok(!app.driver.output.includes(telling), `${name} was printed`);
      for (const file of files) {
        const bytes = readFileSync(file);
        const isThere = ["utf8", "utf16le"].some((encoding) => bytes.includes(telling, encoding));
        assert.ok(!isThere, `${name} is in ${file}`);
      }
    }
  });
}
