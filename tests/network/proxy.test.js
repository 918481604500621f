import assert from "node:assert/strict";
import { test } from "node:test";
import { freePort } from "../support/process.js";
import { eventually } from "../support/wait.js";
import { MockServer } from "../window/remote/mock-server.js";
import { makeCertificates } from "./certificates.js";
import { JWT, newTgmctl } from "./command.js";
import {
  PROXY_PASSWORD,
  PROXY_USER,
  startGateway,
  startHttpProxy,
  startSocksProxy,
} from "./services.js";

const at = await makeCertificates();
const mock = await MockServer.start("ERP sync");
const tgmctl = newTgmctl();

async function started(t, starting) {
  const service = await starting;
  t.after(() => service.stop());
  return service;
}

async function behindTls(t) {
  const gateway = await started(t, startGateway(at, mock.url));
  return [gateway, ["--url", gateway.url, "--ca-file", at("issuing.pem")]];
}

const list = (expected, args, variables) => tgmctl(expected, ["token", "list", ...args], variables);

test("a token is made and revoked through a proxy with a password", async (t) => {
  const [gateway, server] = await behindTls(t);
  const proxy = await started(t, startHttpProxy({ hasPassword: true }));
  const on = [...server, "--proxy", proxy.address, "--proxy-user", PROXY_USER];
  const password = { TGM_PROXY_PASSWORD: PROXY_PASSWORD };

  const create = ["token", "create", "Gateway", "--grant", "unit:read", "--deliver", "cat; env"];
  const printed = await tgmctl(0, [...create, ...on], password);
  assert.match(printed, /TGM_DATA_DIR=/);
  await tgmctl(0, ["token", "revoke", "Gateway", "--yes", ...on], password);

  assert.equal(mock.tokens.at(-1).status, "REVOKED");
  await eventually(() =>
    assert.match(proxy.log(), new RegExp(`CONNECT localhost:${gateway.port}`)),
  );
  assert.ok(!proxy.log().includes(JWT));
  assert.ok(mock.calls.every(({ headers }) => !headers["proxy-authorization"]));
});

test("a proxy's refusals name it, and what to do", async (t) => {
  const [, overTls] = await behindTls(t);
  const proxy = await started(t, startHttpProxy({ hasPassword: true }));
  const named = `The proxy ${proxy.address} `;
  for (const server of [overTls, ["--url", mock.url]]) {
    const on = [...server, "--proxy", proxy.address];
    const unsigned = await list(1, on);
    assert.ok(unsigned.includes(named), unsigned);
    assert.match(unsigned, /user name and password.*NTLM/);

    on.push("--proxy-user", PROXY_USER);
    assert.match(await list(1, on), /set TGM_PROXY_PASSWORD/);
    const wrong = await list(1, on, { TGM_PROXY_PASSWORD: "not-the-one" });
    assert.ok(wrong.includes(named), wrong);
    assert.match(wrong, server === overTls ? /refused the password/ : /did not accept the user/);
  }
  const strict = await started(t, startHttpProxy({ rules: ["ConnectPort 443"] }));
  assert.match(
    await list(1, [...overTls, "--proxy", strict.address]),
    /forbids that server or port/,
  );
  const dead = `127.0.0.1:${await freePort()}`;
  assert.match(await list(1, [...overTls, "--proxy", dead]), /nothing listens at the proxy’s/);
  assert.match(await list(1, [...overTls, "--proxy", `socks5://${dead}`]), /could not be reached/);
});

test("SOCKS works, with a password of any characters", async (t) => {
  const [gateway, server] = await behindTls(t);
  const password = "p@ss:%41/# ü";
  const proxy = await started(t, startSocksProxy(password));
  const on = [...server, "--proxy", `socks5://${proxy.address}`];
  assert.match(await list(1, on), /requires authorization/);
  on.push("--proxy-user", PROXY_USER);
  assert.match(await list(1, on, { TGM_PROXY_PASSWORD: "not-the-one" }), /did not accept the user/);
  assert.match(await list(0, on, { TGM_PROXY_PASSWORD: password }), /ERP sync/);
  // The name, and not an address: the proxy looked it up.
  await eventually(() => assert.match(proxy.log(), new RegExp(`localhost:${gateway.port}`)));

  const variable = `socks5://${PROXY_USER}:${encodeURIComponent(password)}@${proxy.address}`;
  assert.match(await list(0, server, { ALL_PROXY: variable }), /ERP sync/);
});

test("a saved connection's test shows the way taken, under each choice", async (t) => {
  const [gateway, server] = await behindTls(t);
  const proxy = await started(t, startHttpProxy());
  const dead = `127.0.0.1:${await freePort()}`;
  const own = newTgmctl();
  const tested = (expected, variables) => own(expected, ["connection", "test", "Acme"], variables);
  const choose = (choice) => own(0, ["connection", "edit", "Acme", "--proxy", choice]);

  await own(0, ["connection", "add", "Acme", ...server]);
  const lines = (await tested(0, { https_proxy: proxy.address })).split("\n");
  assert.deepEqual(lines.slice(0, 2), [
    `Proxy: http://${proxy.address}, from https_proxy`,
    `Address: localhost:${gateway.port}, through the proxy at ${proxy.address}`,
  ]);
  assert.match(
    lines[2],
    /^Certificate: Trusted by the CA file: issued by Plant CA \(Acme\), valid/,
  );
  assert.match(
    await tested(1, { HTTPS_PROXY: dead }),
    /The proxy \S+ \(from HTTPS_PROXY\) did not/,
  );

  const unusable = await tested(0, { HTTPS_PROXY: `http://operator:pa#ss@${dead}` });
  assert.match(unusable, /^Note: HTTPS_PROXY holds no proxy’s address/m);
  const keyed = await tested(0, { HTTPS_PROXY: `http://a-key:@${proxy.address}` });
  assert.doesNotMatch(keyed, /a-key/);

  await choose("none");
  assert.match(await tested(0, { HTTPS_PROXY: dead }), /^Proxy: None, as chosen\n.*, at 127\./);
  await choose(proxy.address);
  assert.match(await tested(0, { HTTPS_PROXY: dead, NO_PROXY: "*" }), /through the proxy at/);
  const [saved] = JSON.parse(await own(0, ["connection", "list", "--json"]));
  assert.equal(saved.proxy, `http://${proxy.address}`);
});

test("a PAC file that is not followed is named when the call fails", async () => {
  const closed = ["--url", `https://127.0.0.1:${await freePort()}`];
  const printed = await list(1, closed, { auto_proxy: `${mock.url}/plant.pac` });
  assert.ok(printed.includes(`PAC file ${mock.url}/plant.pac is not followed`), printed);
  assert.ok(mock.calls.every(({ path }) => !path.endsWith(".pac")));
});

test("with no keyring a password is not saved, and nor is its connection", async () => {
  const own = newTgmctl();
  const add = ["connection", "add", "Acme", "--url", mock.url, "--proxy", "127.0.0.1:9"];
  const password = { TGM_PROXY_PASSWORD: PROXY_PASSWORD };
  assert.match(await own(1, [...add, "--proxy-user", PROXY_USER], password), /stored nowhere else/);
  assert.deepEqual(JSON.parse(await own(0, ["connection", "list", "--json"])), []);
});

test("the network's flags go with --url alone", async () => {
  for (const server of ["--connection", "--client"]) {
    await list(2, [server, "acme", "--proxy", "none"]);
    await list(2, [server, "acme", "--client-cert", at("open.p12")]);
  }
});
