import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chooseFromMenu } from "../support/steps.js";
import { fakeJwt } from "./mock-server.js";

export const connectionBar = (app) => app.role("region", "Connection");
export const connectionMenu = (app, item) => chooseFromMenu(app, "Connection actions", item);
export const signInDialog = (app) => app.dialog("Sign in");

/** Saves connections before the launch, as an earlier run would have. */
export function saveConnections(app, ...chosen) {
  const blank = { clientId: "", sandbox: "", caFile: "", loginPath: "/api/auth/local" };
  const defaults = { ...blank, environment: "Staging", allowPlainHttp: false, isReadOnly: false };
  const connections = chosen.map((settings, index) => ({
    id: `connection-${index}`,
    settings: { name: "Acme", ...defaults, ...settings },
    signIn: null,
  }));
  writeFileSync(join(app.dataDir, "connections.json"), JSON.stringify({ version: 1, connections }));
}

export async function submitJwt(app, jwt) {
  // Empty the field first, because `paste` waits for it to be non-empty.
  await app.field("JWT").fill("");
  await app.field("JWT").paste(jwt);
  await signInDialog(app).button("Sign in").click();
}

/** Completes the open sign-in dialog. */
export async function pasteJwt(app, jwt = fakeJwt()) {
  await submitJwt(app, jwt);
  await signInDialog(app).waitForGone();
}

/** Opens a connection by its name in the sidebar, and signs in. */
export async function signIn(app, connection, jwt) {
  await app.button(connection).click();
  await app.button("Sign in").click();
  await pasteJwt(app, jwt);
}

/** Asserts that no secret is in the app's output or in any file under the desktop's home folder. */
export function assertNowhere(app, ...secrets) {
  const files = readdirSync(app.desktop.home, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  assert.ok(files.some((file) => file.endsWith("connections.json")));
  for (const secret of secrets) {
    assert.deepEqual(
      files.filter((file) => readFileSync(file).includes(secret)),
      [],
    );
    assert.ok(!app.driver.output.includes(secret));
  }
}

/** How many entries the app has in the desktop's real keyring. */
export async function keyringEntries(app) {
  const found = await app.desktop.run(
    "dbus-send",
    "--print-reply",
    "--dest=org.freedesktop.secrets",
    "/org/freedesktop/secrets",
    "org.freedesktop.Secret.Service.SearchItems",
    "dict:string:string:service,tgm-tokens",
  );
  return found.match(/object path/g)?.length ?? 0;
}
