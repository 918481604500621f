import assert from "node:assert/strict";
import { test } from "node:test";
import { Api } from "../support/api.js";
import { range } from "../support/parallel.js";
import { bytesIn, filesIn, MIB, memoryOf } from "../support/usage.js";
import { eventually } from "../support/wait.js";
import { linuxOnly, serveFor, totalOf } from "./support/index.js";
import { head, Wire } from "./support/wire.js";

const CONNECTIONS = 8;
const WAVE = 2_000;
const PADDING = "x".repeat(6_000);

/** Sends `WAVE` requests, no two alike, without waiting for replies. All must get `status`. */
async function flood(t, url, wave, status, requestOf) {
  const share = WAVE / CONNECTIONS;
  const pour = async (connection) => {
    const wire = await Wire.open(t, url);
    const serials = range(share).map((n) => wave * WAVE + connection * share + n);
    await wire.send(serials.map(requestOf).join(""));
    await eventually(() => assert.equal(wire.statuses.length, share));
    assert.deepEqual(new Set(wire.statuses), new Set([status]));
    wire.socket.destroy();
  };
  await Promise.all(range(CONNECTIONS).map(pour));
}

// The benchmark carries this on past a million rows, where pruning stops the file from growing.
test("a flood of invalid tokens is audited in flat memory and small rows", linuxOnly, async (t) => {
  const { server, admin, caller } = await serveFor(t);
  const request = (serial) =>
    head(
      caller.as(`tgm_${String(serial).padStart(64, "0")}`),
      `GET /api/units?${serial}=${PADDING}`,
      {
        "User-Agent": `${serial}${PADDING}`,
      },
    );
  const memory = [];
  for (const wave of range(5)) {
    const [, status] = await Promise.all([
      flood(t, server.url, wave, 401, request),
      caller.status("GET", "/api/units"),
    ]);
    assert.equal(status, 200);
    memory.push(memoryOf(server.pid).now);
  }

  assert.equal(await totalOf(admin, "/_local/activity?outcome=refused"), 5 * WAVE);
  assert.ok(memory[4] - memory[1] < 12 * MIB, `memory after each wave: ${memory}`);
  await server.stop();
  const bytesPerRow = bytesIn(server.dataDir) / (5 * WAVE);
  assert.ok(bytesPerRow < 1_500, `a row takes ${bytesPerRow} bytes`);
});

test("a flood of unknown tenants leaves no file and fills no log", linuxOnly, async (t) => {
  const { server, caller } = await serveFor(t);
  const [files, log, memory] = [filesIn(server.dataDir), server.log(), memoryOf(server.pid).now];
  const request = (serial) =>
    head(new Api(server.url, `t${serial}`, caller.credential), "GET /api/units");
  for (const wave of range(3)) await flood(t, server.url, wave, 404, request);

  assert.deepEqual(filesIn(server.dataDir), files);
  assert.equal(server.log(), log);
  assert.ok(memoryOf(server.pid).now - memory < 12 * MIB);
  assert.equal(await caller.status("GET", "/api/units"), 200);
});
