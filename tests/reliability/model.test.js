import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { SEED } from "./support/index.js";
import { RESOURCES, TENANTS, World } from "./support/world.js";

const tenant = fc.constantFrom(...TENANTS);
const resource = fc.constantFrom(...RESOURCES);
const pick = fc.nat(20);
const letters = fc.subarray([..."CRUDP"]).map((granted) => granted.join(""));

// The clock stands on whole days and tokens expire between them, so real time cannot tip a result.
const settings = fc.record(
  {
    name: fc.constantFrom("ERP", "Sensors", "Süd"),
    isFullAccess: fc.boolean(),
    grants: fc.dictionary(resource, letters),
    lifetime: fc.constantFrom(0.5, 1.5, 2.5, 0.5, null, -0.5),
  },
  { requiredKeys: [] },
);

const step = (weight, name, fields) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(name), fc.record(fields)),
});

const anyStep = fc.oneof(
  step(14, "create", { tenant, settings }),
  step(20, "change", {
    tenant,
    pick,
    settings,
    operation: fc.constantFrom("update", "update", "regenerate", "regenerate", "revoke", "delete"),
  }),
  step(50, "request", {
    tenant,
    pick,
    target: fc.oneof({ weight: 7, arbitrary: fc.constant(null) }, tenant),
    isFirstValue: fc.constantFrom(false, false, false, true),
    resource,
    action: fc.constantFrom("create", "create", "read", "update", "delete", "publish"),
    recordId: fc.constantFrom(1, 1, 2),
  }),
  step(12, "moveClock", { tenant, day: fc.nat(4) }),
  step(3, "compare", { tenant }),
  step(1, "restart", {}),
);

test("random changes, clock moves and requests agree with an independent model", async (t) => {
  const world = new World();
  await world.start();
  t.after(() => world.server.stop());

  const agrees = async (steps) => {
    await world.clear();
    for (const [name, fields] of steps) await world[name](fields);
    for (const each of TENANTS) await world.compare({ tenant: each });
  };
  const runs = fc.array(anyStep, { maxLength: 200, size: "max" });
  await fc.assert(fc.asyncProperty(runs, agrees), { seed: SEED, numRuns: 30, unbiased: true });

  assert.deepEqual([...world.verdicts].sort(), [
    "200",
    "201",
    "204",
    "400 VALIDATION_ERROR",
    "401 INVALID_TOKEN",
    "401 TOKEN_EXPIRED",
    "401 TOKEN_REVOKED",
    "403 INSUFFICIENT_PERMISSIONS",
    "404 NOT_FOUND",
    "409 TOKEN_EXPIRED",
    "409 TOKEN_REVOKED",
  ]);
});
