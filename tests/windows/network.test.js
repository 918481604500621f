// The installed tgmctl.exe on a company's network, with Windows' own proxy settings.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { makeCertificates, PFX_PASSWORD } from "../network/certificates.js";
import { PROXY_PASSWORD, PROXY_USER, startGateway, startHttpProxy } from "../network/services.js";
import { freePort } from "../support/process.js";
import { MockServer } from "../window/remote/mock-server.js";
import { Prefix } from "./package/prefix.js";
import { SETUP } from "./package/setup.js";

const INTERNET_SETTINGS =
  "HKEY_CURRENT_USER\\Software\\Microsoft\\Windows\\CurrentVersion\\Internet Settings";

const wine = new Prefix();
const at = await makeCertificates();
const mock = await MockServer.start("ERP sync");
const gateway = await startGateway(at, mock.url, { clientCertificate: "on" });
const proxy = await startHttpProxy();
const guarded = await startHttpProxy({ hasPassword: true });

async function tgmctl(expected, args, env) {
  const { code, stdout, stderr } = await wine.attempt(["cmd", "/c", "tgmctl", ...args], env);
  assert.equal(code, expected, stdout + stderr);
  return stdout + stderr;
}

/** Stores them as Windows' Settings app does: three numbers, then each text after its length. */
function setWindowsProxy({ proxies = "", exceptions = "", pacFile = "" }) {
  const number = (value) => Buffer.from(Uint32Array.of(value).buffer);
  const flags = 1 | (proxies ? 2 : 0) | (pacFile ? 4 : 0);
  const texts = [proxies, exceptions, pacFile].flatMap((text) => [
    number(text.length),
    Buffer.from(text),
  ]);
  const bytes = Buffer.concat([...[0x46, 1, flags].map(number), ...texts, Buffer.alloc(32)]);
  const hex = bytes.toString("hex").match(/../g).join(",");
  return wine.editRegistry(
    `[${INTERNET_SETTINGS}\\Connections]`,
    `"DefaultConnectionSettings"=hex:${hex}`,
  );
}

before(async () => {
  await wine.boot();
  await wine.run(SETUP, "/S");
  const files = ["--ca-file", `Z:${at("issuing.pem")}`, "--client-cert", `Z:${at("windows.pfx")}`];
  const add = ["connection", "add", "Acme", "--url", gateway.url, ...files];
  await tgmctl(0, add, { TGM_CERT_PASSWORD: PFX_PASSWORD });
});

after(async () => {
  wine.shutDown();
  await Promise.all([gateway, proxy, guarded].map((service) => service.stop()));
});

test("a proxy for https is spoken to in plain HTTP, and the issuing CA alone is trusted", async () => {
  await setWindowsProxy({ proxies: `https=${proxy.address}`, exceptions: "<-loopback>" });
  const way = await tgmctl(0, ["connection", "test", "Acme"]);
  assert.ok(way.includes(`Proxy: http://${proxy.address}, from Windows’ settings`), way);
  assert.match(way, /Trusted by the CA file: issued by Plant CA.*Shown: Token admin/s);
});

test("a name of one word is local", async () => {
  await setWindowsProxy({ proxies: guarded.address, exceptions: "<-loopback>;<local>" });
  assert.match(await tgmctl(0, ["connection", "test", "Acme"]), /^Proxy: None, since Windows/);
});

test("a failed call names the PAC file", async () => {
  const pacFile = `${mock.url}/plant.pac`;
  await setWindowsProxy({ pacFile });
  await tgmctl(0, ["connection", "add", "Closed", "--url", `127.0.0.1:${await freePort()}`]);
  const printed = await tgmctl(1, ["connection", "test", "Closed"]);
  assert.ok(printed.includes(`PAC file ${pacFile} is not followed`), printed);
});

test("a proxy's password comes back from the Credential Manager", async () => {
  const edit = ["connection", "edit", "Acme", "--proxy", guarded.address, "--proxy-user"];
  await tgmctl(0, [...edit, PROXY_USER], { TGM_PROXY_PASSWORD: PROXY_PASSWORD });
  assert.match(await tgmctl(0, ["connection", "test", "Acme"]), /with the user operator/);
});
