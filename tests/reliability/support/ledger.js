import assert from "node:assert/strict";
import { mapParallel, range } from "../../support/parallel.js";
import { allOf, verdict } from "./index.js";

/** Makes concurrent writes, and remembers those that the server acknowledged. */
export class Ledger {
  tokens = [];
  revocations = [];
  records = [];
  #serial = 0;

  get size() {
    return this.tokens.length + this.revocations.length + this.records.length;
  }

  /** What has been acknowledged so far. */
  snapshot() {
    const { tokens, revocations, records } = this;
    return Object.assign(new Ledger(), structuredClone({ tokens, revocations, records }));
  }

  /** Writes until `isOver()`. After that, but only then, a connection may break. */
  async write(admin, caller, isOver) {
    const repeat = async (step) => {
      try {
        while (!isOver()) await step();
      } catch (error) {
        if (!isOver() || error instanceof assert.AssertionError) throw error;
      }
    };
    await Promise.all([
      ...range(2).map(() => repeat(() => this.#writeToken(admin))),
      ...range(4).map(() => repeat(() => this.#writeRecord(caller))),
    ]);
  }

  async #writeToken(admin) {
    const name = `Token ${this.#serial++}`;
    const { id, token } = await admin.createToken({ name, grants: { units: "R" } });
    const willRevoke = id % 2 === 0;
    this.tokens.push({ id, name, token, willRevoke });
    if (willRevoke) {
      await admin.revokeToken(id);
      this.revocations.push(id);
    }
  }

  async #writeRecord(caller) {
    // The audit row keeps the user agent, which ties it to its record.
    const mark = `record-${this.#serial++}`;
    const reply = await caller.send("POST", "/api/units", { mark }, { "User-Agent": mark });
    assert.equal(verdict(reply), "201");
    this.records.push(reply.body.data);
  }

  /** All that was acknowledged is there, and each change is there only with its audit row. */
  async assertKept(admin) {
    const records = await allOf(admin, "/api/units?sort=id");
    const recordsById = new Map(records.map((record) => [record.id, record]));
    for (const record of this.records) assert.deepEqual(recordsById.get(record.id), record);
    const requests = await allOf(admin, "/_local/activity?kind=request");
    const creations = requests.filter((row) => row.path === "/api/units" && row.status === 201);
    assert.deepEqual(
      creations.map((row) => row.userAgent).sort(),
      records.map((record) => record.mark).sort(),
    );

    const tokens = await admin.tokens();
    const changes = await allOf(admin, "/_local/activity?kind=admin");
    const audited = (event) =>
      changes.filter((row) => row.event === event).map((row) => row.tokenId);
    const revoked = tokens.filter((token) => token.status === "REVOKED").map((token) => token.id);
    assert.deepEqual(audited("created").sort(), tokens.map((token) => token.id).sort());
    assert.deepEqual(audited("revoked").sort(), revoked.sort());
    assert.deepEqual(
      this.revocations.filter((id) => !revoked.includes(id)),
      [],
    );

    const names = new Map(tokens.map(({ id, name }) => [id, name]));
    await mapParallel(this.tokens, 4, async ({ id, name, token, willRevoke }) => {
      assert.equal(names.get(id), name);
      const reply = await admin.as(token).send("GET", "/api/units?pageSize=1");
      assert.equal(
        verdict(reply),
        willRevoke && revoked.includes(id) ? "401 TOKEN_REVOKED" : "200",
      );
    });
  }
}
