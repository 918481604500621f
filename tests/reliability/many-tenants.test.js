import assert from "node:assert/strict";
import { test } from "node:test";
import { mapParallel, range } from "../support/parallel.js";
import { addTenants } from "../support/tenants.js";
import { serve } from "../support/tgmctl.js";
import { linuxOnly, totalOf } from "./support/index.js";

test("500 tenants are served with 256 file descriptors", linuxOnly, async (t) => {
  const server = await serve({ tenants: [], through: ["prlimit", "--nofile=256"] });
  t.after(() => server.stop());
  const tenants = await addTenants(server, 500);

  // fetch opens up to two connections for each call under way, which is more than this limit allows,
  // and it does not retry a call whose connection is closed unannounced.
  for (const width of [1, 64]) {
    await mapParallel(tenants, width, async ({ id, caller }) => {
      const units = await caller.data("GET", "/api/units");
      assert.deepEqual(
        units.map((unit) => unit.owner),
        [id],
      );
    });
  }

  await mapParallel(tenants, 4, async ({ admin }) => {
    assert.equal(await totalOf(admin, "/_local/activity?kind=request&tokenId=1"), 3);
  });
  assert.doesNotMatch(server.log(), /error|too many open files/i);
});

test("more clients than there are descriptors for all get their replies", linuxOnly, async (t) => {
  const server = await serve({ tenants: [], through: ["prlimit", "--nofile=256"] });
  t.after(() => server.stop());
  const [{ caller }] = await addTenants(server, 1);

  const statuses = await mapParallel(range(3000), 300, () => caller.status("GET", "/api/units"));
  assert.deepEqual(new Set(statuses), new Set([200]));
});
