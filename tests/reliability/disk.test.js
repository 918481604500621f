import assert from "node:assert/strict";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Api } from "../support/api.js";
import { root, scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { serve, TENANT } from "../support/tgmctl.js";
import { filesIn } from "../support/usage.js";
import { eventually } from "../support/wait.js";
import { allOf, assertIntact, isDatabase, linuxOnly, serveFor, verdict } from "./support/index.js";

function tokenChanges(admin, id) {
  const path = `/api/admin/tokens/${id}`;
  return [
    () => admin.send("POST", "/api/admin/tokens", { name: "Unsaved", isFullAccess: true }),
    () => admin.send("POST", `${path}/regenerate`),
    () => admin.send("PUT", path, { name: "Renamed" }),
    () => admin.send("POST", `${path}/revoke`),
    () => admin.send("DELETE", path),
  ];
}

function assertClearError(reply, dataDir) {
  assert.match(verdict(reply), /^(500 INTERNAL_ERROR|503 TENANT_UNAVAILABLE)$/);
  assert.match(reply.body.error.message, /disk|writ/i);
  const body = JSON.stringify(reply.body);
  assert.doesNotMatch(body, /tgm_|sqlite/i);
  assert.ok(!body.includes(dataDir), body);
}

async function assertWritesFail({ server, admin, caller, issued }) {
  const writes = [...tokenChanges(admin, issued.id), () => caller.send("POST", "/api/units", {})];
  for (const write of writes) assertClearError(await write(), server.dataDir);
}

/** No failed write has left a trace, in memory or on disk, and new ones succeed. */
async function assertRecovers({ server, admin, caller, issued }) {
  await eventually(() => admin.createToken({ name: "Saved" }));
  assert.equal((await caller.data("POST", "/api/units", {})).id, 1);
  const assertState = async (api) => {
    const tokens = (await api.tokens()).map(({ name, status }) => `${name} ${status}`);
    assert.deepEqual(tokens, ["Caller ACTIVE", "Saved ACTIVE"]);
    assert.equal((await api.as(issued.token).data("GET", "/api/units")).length, 1);
    const changes = await allOf(api, "/_local/activity?kind=admin");
    assert.deepEqual(
      changes.map((row) => row.event),
      ["created", "created"],
    );
  };
  await assertState(admin);
  await server.kill();
  await assertIntact(server.dataDir);
  const restarted = await serve({ dataDir: server.dataDir, tenants: [] });
  await assertState(await restarted.admin()).finally(() => restarted.stop());
}

async function serveOnFailingDisk(t) {
  const folder = scratchDir();
  const library = join(folder, "failing-disk.so");
  const source = join(root, "tests/reliability/support/failing-disk.c");
  await run("cc", ["-shared", "-fPIC", "-o", library, source]);
  const through = ["env", `LD_PRELOAD=${library}`, `DISK_FAULTS=${folder}`];
  return {
    ...(await serveFor(t, { through })),
    begin: (fault) => writeFileSync(join(folder, fault), ""),
    end: (fault) => rmSync(join(folder, fault)),
  };
}

test(
  "a full disk fails writes clearly, and all is well once there is room",
  linuxOnly,
  async (t) => {
    const setting = await serveOnFailingDisk(t);
    setting.begin("full");
    await assertWritesFail(setting);
    assert.equal(await setting.caller.status("GET", "/api/alerts"), 200);
    setting.end("full");
    await eventually(async () => {
      const requests = await allOf(setting.admin, "/_local/activity?kind=request");
      assert.equal(requests.filter((row) => row.path === "/api/alerts").length, 1);
    });
    await assertRecovers(setting);
  },
);

test("a limit on file size does the same, and does not end the server", linuxOnly, async (t) => {
  const setting = await serveFor(t);
  const limit = (bytes) => run("prlimit", [`--pid=${setting.server.pid}`, `--fsize=${bytes}:`]);
  await limit(0);
  await assertWritesFail(setting);
  await limit("unlimited");
  await assertRecovers(setting);
});

test("a read-only file does the same, until it is made writable", linuxOnly, async (t) => {
  const before = await serveFor(t);
  await before.server.stop();
  const { dataDir } = before.server;
  const [file] = filesIn(dataDir).filter(isDatabase);
  chmodSync(file, 0o400);
  // Without this capability root is bound by file modes like anyone else.
  const unprivileged = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"];
  const server = await serve({
    dataDir,
    tenants: [],
    through: process.getuid() === 0 ? unprivileged : [],
  });
  t.after(() => server.stop());
  const admin = new Api(server.url, TENANT, before.admin.credential);
  const setting = { server, admin, caller: admin.as(before.issued.token), issued: before.issued };
  await assertWritesFail(setting);
  chmodSync(file, 0o600);
  await assertRecovers(setting);
});

test("no token change is acknowledged before it is synced to disk", linuxOnly, async (t) => {
  const setting = await serveOnFailingDisk(t);
  setting.begin("no-sync");
  for (const change of tokenChanges(setting.admin, setting.issued.id)) {
    assertClearError(await change(), setting.server.dataDir);
  }
  setting.end("no-sync");
  await assertRecovers(setting);
});
