import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import fc from "fast-check";
import { Api } from "../support/api.js";
import { serve, TENANT } from "../support/tgmctl.js";
import { eventually } from "../support/wait.js";
import { assertIntact, SEED, serveFor } from "./support/index.js";
import { Ledger } from "./support/ledger.js";

const KILLS = 50;

test(`nothing acknowledged is lost to ${KILLS} kills under concurrent writes`, async (t) => {
  const {
    server: first,
    admin: { credential: jwt },
    issued,
  } = await serveFor(t);
  const ledger = new Ledger();
  let server = first;
  t.after(() => server.stop());
  const admin = () => new Api(server.url, TENANT, jwt);

  for (const delayMs of fc.sample(fc.noBias(fc.nat(60)), { seed: SEED, numRuns: KILLS })) {
    const sizeBefore = ledger.size;
    let isKilled = false;
    const kill = async () => {
      await eventually(() => assert.ok(ledger.size > sizeBefore, "no write was acknowledged"));
      await pause(delayMs);
      isKilled = true;
      await server.kill();
    };
    await Promise.all([ledger.write(admin(), admin().as(issued.token), () => isKilled), kill()]);
    await assertIntact(server.dataDir);
    server = await serve({ dataDir: server.dataDir, tenants: [] });
  }

  await ledger.assertKept(admin());
  for (const kind of ["tokens", "revocations", "records"]) {
    assert.notEqual(ledger[kind].length, 0);
    t.diagnostic(`${ledger[kind].length} ${kind}`);
  }
});
