import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { inDays, permissions } from "../support/api.js";
import { range } from "../support/parallel.js";
import { SEED, serveFor, verdict } from "./support/index.js";

const ROUNDS = 30;

/** For each round, an order in which to start `count` racers. */
function startingOrders(count) {
  const orders = fc.shuffledSubarray(range(count), { minLength: count });
  return fc.sample(orders, { seed: SEED, numRuns: ROUNDS });
}

const race = (order, racers) => Promise.all(order.map((index) => racers[index]()));
const use = async (admin, token) => verdict(await admin.as(token).send("GET", "/api/units"));

/** Uses a token without pause while `change` runs. No call begun after it may be let in. */
async function assertHoldsAtOnce(admin, token, change) {
  let isChanged = false;
  const keepUsing = async () => {
    while (!isChanged) assert.match(await use(admin, token), /^(200|401|403)/);
    assert.match(await use(admin, token), /^40[13]/);
  };
  const changing = change().finally(() => {
    isChanged = true;
  });
  await Promise.all([changing, ...range(4).map(keepUsing)]);
}

test("nothing that races a revocation revives the token or loses an update", async (t) => {
  const { admin } = await serveFor(t);
  for (const order of startingOrders(6)) {
    const { id, token, ...before } = await admin.createToken({
      name: "Old",
      grants: { units: "R" },
    });
    const path = `/api/admin/tokens/${id}`;
    const expected = { name: before.name, description: before.description, expiresAt: null };
    const values = [token];
    const attempt = async (method, suffix, fields) => {
      const reply = await admin.send(method, path + suffix, fields);
      assert.match(verdict(reply), /^(200|409 TOKEN_REVOKED)$/);
      if (reply.status === 200) Object.assign(expected, fields);
      if (reply.body.data?.token) values.push(reply.body.data.token);
    };
    await race(order, [
      () => assertHoldsAtOnce(admin, token, () => admin.revokeToken(id)),
      () => attempt("POST", "/regenerate"),
      () => attempt("POST", "/regenerate"),
      () => attempt("PUT", "", { name: "New" }),
      () => attempt("PUT", "", { description: "Changed" }),
      () => attempt("PUT", "", { expiresAt: inDays(30) }),
    ]);

    const { status, name, description, expiresAt } = await admin.token(id);
    assert.deepEqual({ status, name, description, expiresAt }, { status: "REVOKED", ...expected });
    const verdicts = await Promise.all(values.map((value) => use(admin, value)));
    const replaced = values.slice(1).map(() => "401 INVALID_TOKEN");
    assert.deepEqual(verdicts.sort(), [...replaced, "401 TOKEN_REVOKED"]);
  }
});

test("of racing regenerations one value works, with every racing update", async (t) => {
  const { admin } = await serveFor(t);
  for (const order of startingOrders(5)) {
    const { id, token } = await admin.createToken({ name: "Old", grants: { alerts: "R" } });
    const issued = [];
    const regenerate = async () =>
      issued.push(await admin.data("POST", `/api/admin/tokens/${id}/regenerate`));
    await race(order, [
      () => assertHoldsAtOnce(admin, token, regenerate),
      regenerate,
      regenerate,
      () => admin.updateToken(id, { name: "New" }),
      () => admin.updateToken(id, { permissions: permissions({ units: "R" }) }),
    ]);

    const { name, tokenPreview } = await admin.token(id);
    assert.equal(name, "New");
    assert.ok(issued.some((each) => each.tokenPreview === tokenPreview));
    for (const each of issued) {
      const expected = each.tokenPreview === tokenPreview ? "200" : "401 INVALID_TOKEN";
      assert.equal(await use(admin, each.token), expected);
    }
  }
});

test("a token in constant use loses a permission, or is deleted, at once", async (t) => {
  const { admin } = await serveFor(t);
  for (const round of range(ROUNDS)) {
    const { id, token } = await admin.createToken({ name: "Busy", grants: { units: "R" } });
    const isDeletion = round % 2 === 0;
    await assertHoldsAtOnce(admin, token, () =>
      isDeletion
        ? admin.data("DELETE", `/api/admin/tokens/${id}`)
        : admin.updateToken(id, { permissions: [] }),
    );
    const expected = isDeletion ? "401 INVALID_TOKEN" : "403 INSUFFICIENT_PERMISSIONS";
    assert.equal(await use(admin, token), expected);
  }
});

test("racing updates of one record all count", async (t) => {
  const { caller } = await serveFor(t);
  const { id } = await caller.data("POST", "/api/units", {});
  await Promise.all(range(64).map((n) => caller.data("PUT", `/api/units/${id}`, { [`f${n}`]: n })));
  const record = await caller.data("GET", `/api/units/${id}`);
  assert.deepEqual(
    range(64).map((n) => record[`f${n}`]),
    range(64),
  );
});
