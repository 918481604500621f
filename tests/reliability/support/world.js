import assert from "node:assert/strict";
import { Api, inDays, permissions } from "../../support/api.js";
import { serve } from "../../support/tgmctl.js";
import { totalOf, verdict } from "./index.js";
import { TenantModel } from "./model.js";

export const TENANTS = ["north", "south", "west"];
export const RESOURCES = ["units", "work_orders"];

const ROUTES = {
  create: (resource) => ["POST", `/api/${resource}`, {}],
  read: (resource, id) => ["GET", `/api/${resource}/${id}`],
  update: (resource, id) => ["PUT", `/api/${resource}/${id}`, {}],
  delete: (resource, id) => ["DELETE", `/api/${resource}/${id}`],
  publish: (resource, id) => ["POST", `/api/${resource}/${id}/publish`],
};

/** A real server and its model, taken through the same steps. A step throws if they differ. */
export class World {
  /** Every verdict that both have given, to show that the steps reach each rule. */
  verdicts = new Set();
  #jwts = {};
  #models = {};
  #newestIds = {};

  async start() {
    this.server = await serve({ tenants: TENANTS });
    for (const tenant of TENANTS) this.#jwts[tenant] = (await this.server.admin(tenant)).credential;
  }

  async clear() {
    for (const tenant of TENANTS) {
      const admin = this.#admin(tenant);
      for (const { id } of await admin.tokens())
        await admin.data("DELETE", `/api/admin/tokens/${id}`);
      await admin.data("POST", "/_local/reset");
      this.#models[tenant] = new TenantModel();
    }
  }

  async create({ tenant, settings: relative }) {
    const model = this.#models[tenant];
    const settings = { name: "Unnamed", ...dated(relative, model) };
    const reply = await this.#admin(tenant).send("POST", "/api/admin/tokens", bodyOf(settings));
    this.#agree(reply, model.create(settings));
    if (reply.status !== 201) return;
    const { id, token } = reply.body.data;
    assert.ok(id > (this.#newestIds[tenant] ?? 0), `id ${id} was used before`);
    this.#newestIds[tenant] = id;
    Object.assign(model.tokens.at(-1), { id, values: [token] });
  }

  async change({ tenant, pick, operation, settings: relative }) {
    const model = this.#models[tenant];
    const token = this.#picked(tenant, pick);
    if (!token) return;
    const settings = dated(relative, model);
    const path = `/api/admin/tokens/${token.id}`;
    const calls = { update: ["PUT", path, bodyOf(settings)], delete: ["DELETE", path] };
    const reply = await this.#admin(tenant).send(
      ...(calls[operation] ?? ["POST", `${path}/${operation}`]),
    );
    this.#agree(reply, model[operation](token, settings));
    if (reply.body?.data?.token) token.values.push(reply.body.data.token);
  }

  /** Uses a token of `tenant`, with its present or first value, on that tenant or another. */
  async request({ tenant, pick, target, isFirstValue, ...call }) {
    const token = this.#picked(tenant, pick);
    if (!token) return;
    const generation = isFirstValue ? 0 : token.generation;
    const caller = this.#admin(target ?? tenant).as(token.values[generation]);
    const reply = await caller.send(...ROUTES[call.action](call.resource, call.recordId));
    this.#agree(reply, this.#models[target ?? tenant].request(token, generation, call));
  }

  async moveClock({ tenant, day }) {
    await this.#admin(tenant).data("PUT", "/_local/clock", { offsetSeconds: day * 86_400 });
    this.#models[tenant].today = day;
  }

  async restart() {
    assert.equal(await this.server.stop(), 0);
    this.server = await serve({ dataDir: this.server.dataDir, tenants: [] });
    for (const model of Object.values(this.#models)) model.today = 0;
  }

  async compare({ tenant }) {
    const [admin, model] = [this.#admin(tenant), this.#models[tenant]];
    const listed = await admin.tokens();
    const live = model.tokens.filter((token) => !token.isDeleted);
    assert.deepEqual(
      listed.map((t) => [t.id, t.name, t.status, t.permissionsSummary, t.lastUsedAt !== null]),
      live.map((t) => [t.id, t.name, model.statusOf(t), model.summaryOf(t), t.isUsed]),
    );
    for (const { id, requests } of model.tokens) {
      assert.equal(await totalOf(admin, `/_local/activity?kind=request&tokenId=${id}`), requests);
    }
    for (const resource of RESOURCES) {
      const records = await admin.data("GET", `/api/${resource}?pageSize=100`);
      assert.deepEqual(
        records.map((record) => record.id),
        model.recordIdsOf(resource),
      );
    }
  }

  #admin(tenant) {
    return new Api(this.server.url, tenant, this.#jwts[tenant]);
  }

  #picked(tenant, pick) {
    const { tokens } = this.#models[tenant];
    return tokens[pick % tokens.length];
  }

  #agree(reply, expected) {
    assert.equal(verdict(reply), expected);
    this.verdicts.add(expected);
  }
}

/** Makes a lifetime an expiry that is in the future, or the past, on the real clock too. */
function dated({ lifetime, ...settings }, model) {
  if (lifetime === undefined) return settings;
  return { ...settings, expiryDay: lifetime > 0 ? model.today + lifetime : lifetime };
}

function bodyOf({ grants, expiryDay, ...fields }) {
  const expiresAt = typeof expiryDay === "number" ? inDays(expiryDay) : expiryDay;
  return { ...fields, expiresAt, permissions: grants && permissions(grants) };
}
