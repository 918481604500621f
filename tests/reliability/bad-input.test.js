import assert from "node:assert/strict";
import { once } from "node:events";
import { get } from "node:http";
import { describe, test } from "node:test";
import { range } from "../support/parallel.js";
import { MIB, memoryOf } from "../support/usage.js";
import { eventually, PATIENCE_MS } from "../support/wait.js";
import { linuxOnly, serveFor, totalOf } from "./support/index.js";
import { head, Wire } from "./support/wire.js";

/** The status, or the error, of a read on a connection of its own. */
function readAsNewcomer({ url, tenant, credential }) {
  const headers = { Authorization: `Bearer ${credential}`, "X-Client-ID": tenant };
  const request = get(`${url}/api/units`, { headers, agent: false });
  return once(request, "response").then(([reply]) => String(reply.resume().statusCode), String);
}

/** Runs `abuse` beside a normal caller, who must be served throughout, and checks the memory. */
async function withstands(t, abuse, options) {
  const setting = await serveFor(t, options);
  const { server, caller } = setting;
  assert.equal(await caller.status("GET", "/api/units"), 200);
  const before = memoryOf(server.pid).peak;
  let isOver = false;
  const abusing = abuse(setting).finally(() => {
    isOver = true;
  });
  const calling = eventually(async () => {
    const outcome = await readAsNewcomer(caller);
    if (outcome === "200" && !isOver) throw new Error("the abuse has not ended");
    return outcome;
  }, 3 * PATIENCE_MS);
  assert.equal((await Promise.all([abusing, calling]))[1], "200");
  assert.equal(await totalOf(caller, "/api/units"), 0);
  const growth = memoryOf(server.pid).peak - before;
  assert.ok(growth < 48 * MIB, `memory grew by ${Math.round(growth / MIB)} MiB`);
}

const answered = (wire, status) => eventually(() => assert.deepEqual(wire.statuses, [status]));

const allClosed = (wires) =>
  eventually(() => assert.equal(wires.filter((wire) => !wire.isClosed).length, 0), 2 * PATIENCE_MS);

// Side by side, because most of the time goes on waiting for the server's time-outs.
describe("bad input", { ...linuxOnly, concurrency: true }, () => {
  test("a body declared too large is refused before it is sent", (t) =>
    withstands(t, async ({ server, admin, caller }) => {
      for (const [api, requestLine, length] of [
        [caller, "POST /api/units", MIB + 1],
        [admin, "POST /api/admin/tokens", 2 ** 40],
        [admin, "POST /_local/records", 256 * MIB + 1],
      ]) {
        const wire = await Wire.open(t, server.url);
        await wire.send(head(api, requestLine, { "Content-Length": length }));
        await answered(wire, 413);
      }
    }));

  test("bodies without end are cut off", (t) =>
    withstands(t, async ({ server, admin, caller }) => {
      const chunk = `10000\r\n${" ".repeat(0x10000)}\r\n`;
      const pour = async (api) => {
        const wire = await Wire.open(t, server.url);
        await wire.send(head(api, "POST /api/units", { "Transfer-Encoding": "chunked" }));
        for (let sent = 0; wire.received === "" && (await wire.send(chunk)); sent += chunk.length) {
          assert.ok(sent < 64 * MIB, "the server is still reading");
          await new Promise(setImmediate);
        }
        wire.socket.destroy();
      };
      await Promise.all(range(16).map((n) => pour(n % 2 ? caller : caller.as("tgm_unknown"))));
      await eventually(async () => {
        const refused = await admin.data("GET", "/_local/activity?outcome=failed");
        assert.deepEqual(
          refused.map((row) => row.status),
          Array(8).fill(413),
        );
      });
    }));

  test("oversized headers and addresses are refused", (t) =>
    withstands(t, async ({ server, caller }) => {
      const manyHeaders = Object.fromEntries(range(2000).map((n) => [`X-${n}`, "a"]));
      for (const request of [
        head(caller, "GET /api/units", { "X-Large": "a".repeat(MIB) }),
        head(caller, "GET /api/units", manyHeaders),
        head(caller, `GET /api/units?a=${"a".repeat(MIB)}`),
      ]) {
        const wire = await Wire.open(t, server.url);
        await wire.send(request);
        await allClosed([wire]);
        assert.match(wire.statuses.join(), /^(414|431|)$/);
      }
    }));

  test("deep JSON is refused on every route that reads JSON", (t) =>
    withstands(t, async ({ server, admin, caller, issued }) => {
      for (const [api, requestLine] of [
        [caller, "POST /api/units"],
        [caller, "PUT /api/units/1"],
        [admin, "POST /api/admin/tokens"],
        [admin, `PUT /api/admin/tokens/${issued.id}`],
        [admin, "PUT /_local/faults"],
        [admin, "PUT /_local/clock"],
        [admin, "POST /_local/identify"],
        [admin, "POST /_local/records"],
      ]) {
        const body = `{"units":[{"a":${"[".repeat(200_000)}${"]".repeat(200_000)}}]}`;
        const wire = await Wire.open(t, server.url);
        await wire.send(head(api, requestLine, { "Content-Length": body.length }) + body);
        await answered(wire, 400);
      }
    }));

  test("connections that stall are closed", (t) =>
    withstands(t, async ({ server, caller }) => {
      const post = head(caller, "POST /api/units", { "Content-Length": MIB });
      const wires = [];
      for (const start of ["", post.slice(0, 40), `${post}{"a":`]) {
        for (const _ of range(100)) {
          wires.push(await Wire.open(t, server.url));
          await wires.at(-1).send(start);
        }
      }
      await allClosed(wires);
    }));

  test("a request sent a byte at a time is not waited for without end", (t) =>
    withstands(t, async ({ server, caller }) => {
      const post = head(caller, "POST /api/units", { "Content-Length": MIB });
      const wires = await Promise.all(range(2).map(() => Wire.open(t, server.url)));
      await wires[0].send("GET /api/units HTTP/1.1\r\nX-Slow: ");
      await wires[1].send(post);
      const drip = setInterval(() => Promise.all(wires.map((wire) => wire.send("a"))), 200);
      await allClosed(wires).finally(() => clearInterval(drip));
    }));

  test("a caller that never reads its replies is dropped", (t) =>
    withstands(t, async ({ server, caller }) => {
      await caller.data("POST", "/api/alerts", { text: "a".repeat(MIB / 2) });
      const wire = await Wire.open(t, server.url);
      wire.socket.pause();
      const request = head(caller, "GET /api/alerts");
      await wire.send(request.repeat(200));
      // Only a write shows a paused socket that the other side is gone.
      await eventually(async () => assert.equal(await wire.send("\r\n"), false), 2 * PATIENCE_MS);
    }));

  test("more idle connections than the server has descriptors do not shut others out", (t) =>
    withstands(
      t,
      async ({ server, caller }) => {
        for (const _ of range(300)) await Wire.open(t, server.url);
        assert.equal(await readAsNewcomer(caller), "200");
      },
      { through: ["prlimit", "--nofile=256"] },
    ));
});
