import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { MockServer } from "../window/remote/mock-server.js";
import { makeCertificates, PFX_PASSWORD } from "./certificates.js";
import { newTgmctl } from "./command.js";
import { startGateway } from "./services.js";

const at = await makeCertificates();
const mock = await MockServer.start("ERP sync");
const gateway = await startGateway(at, mock.url, { clientCertificate: "on" });
after(() => gateway.stop());
const tgmctl = newTgmctl();
const server = ["--url", gateway.url, "--ca-file", at("issuing.pem")];
const text = (name) => readFileSync(at(name), "utf8");

function list(expected, [certificate, key], password) {
  const files = ["--client-cert", at(certificate), ...(key ? ["--client-key", at(key)] : [])];
  return tgmctl(expected, ["token", "list", ...server, ...files], { TGM_CERT_PASSWORD: password });
}

test("the gateway takes the certificate in each form that companies hand out", async () => {
  const joined = text("root.pem") + text("admin.key").trim() + text("admin.pem");
  writeFileSync(at("joined.pem"), joined);
  writeFileSync(at("utf-16.pem"), `\ufeff${joined.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const [files, password] of [
    [["admin.pfx"], PFX_PASSWORD],
    [["windows.pfx"], `${PFX_PASSWORD}\r`],
    [["open.p12"]],
    [["admin.pem", "admin.key"]],
    [["admin.cer", "pkcs1.key"]],
    [["admin.pem", "sealed.key"], PFX_PASSWORD],
    [["admin.cer", "sealed.der"], PFX_PASSWORD],
    [["joined.pem"]],
    [["utf-16.pem"]],
  ]) {
    assert.match(await list(0, files, password), /ERP sync/, files.join());
  }
});

test("a certificate that cannot be used is refused before any call, with its cause", async () => {
  writeFileSync(at("cut.pfx"), readFileSync(at("admin.pfx")).subarray(0, 900));
  writeFileSync(at("empty.pem"), "");
  mock.calls = [];
  for (const [files, password, cause] of [
    [["admin.pfx"], undefined, /admin\.pfx needs its password.*TGM_CERT_PASSWORD/],
    [["windows.pfx"], "not-the-one", /windows\.pfx does not open with this password/],
    [["admin.pem", "sealed.key"], undefined, /sealed\.key needs its password/],
    [["admin.pem", "sealed.key"], "not-the-one", /sealed\.key does not open with this password/],
    [["admin.pem", "old.key"], PFX_PASSWORD, /encrypted in an old way/],
    [["admin.pem"], undefined, /admin\.pem holds no private key/],
    [["admin.cer"], undefined, /admin\.cer holds no private key/],
    [["admin.key"], undefined, /admin\.key holds no certificate/],
    [["admin.pem", "gateway.key"], undefined, /gateway\.key has the key of another certificate/],
    [["cut.pfx"], PFX_PASSWORD, /cut\.pfx is damaged/],
    [["empty.pem"], undefined, /holds no certificate/],
    [["gone.pfx"], undefined, /gone\.pfx cannot be read/],
  ]) {
    assert.match(await list(1, files, password), cause);
  }
  assert.deepEqual(mock.calls, []);
});

test("a test of the connection tells each step from no trust to a call that gets through", async () => {
  const tested = (expected) => tgmctl(expected, ["connection", "test", "Acme"]);
  const edit = (...flags) => tgmctl(0, ["connection", "edit", "Acme", ...flags]);
  await tgmctl(0, ["connection", "add", "Acme", "--url", gateway.url]);
  assert.match(await tested(1), /Not trusted: issued by Plant CA.*does not trust: Plant CA/s);

  await edit("--ca-file", at("issuing.pem"));
  assert.match(await tested(1), /asks for a client certificate, and the connection has none/);

  await edit("--client-cert", at("stranger.pem"), "--client-key", at("stranger.key"));
  assert.match(await tested(1), /did not accept the client certificate of Stranger/);

  await edit("--client-cert", at("open.p12"));
  assert.match(await tested(0), /^Client certificate: Shown: Token admin, issued by Acme Root/m);

  await edit("--no-client-cert");
  assert.match(await tested(1), /Asked for, and there is none/);
});

test("plain http to the gateway's port points to https", async () => {
  const plain = ["token", "list", "--url", gateway.address];
  assert.match(await tgmctl(1, plain), /serves https on that port/);
});

test("a gateway that only invites a certificate is not blamed for a page of refusal", async (t) => {
  const refusing = createServer((_, response) => response.writeHead(403).end("<p>Forbidden</p>"));
  await once(refusing.listen(0, "127.0.0.1"), "listening");
  const upstream = `http://127.0.0.1:${refusing.address().port}`;
  const inviting = await startGateway(at, upstream, { clientCertificate: "optional" });
  t.after(() => inviting.stop().then(() => refusing.close()));
  const trust = ["--ca-file", at("issuing.pem")];
  await tgmctl(0, ["connection", "add", "Open", "--url", inviting.url, ...trust]);
  assert.match(await tgmctl(0, ["connection", "test", "Open"]), /Asked for.*asks for a sign-in/s);
});
