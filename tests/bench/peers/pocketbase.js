import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Api } from "../../support/api.js";
import { scratchDir, targetDir } from "../../support/paths.js";
import { Background, freePort, run } from "../../support/process.js";
import { eventually } from "../../support/wait.js";
import { inspection, inspections, PAGE_SIZE, SMALL_TABLE } from "../records.js";

const BINARY = join(targetDir, "bench/venv/bin/pocketbase");
const RECORDS = "/api/collections/inspections/records";
const BATCH = 1_000;
const SIGNED_IN = '@request.auth.id != ""';

/** With its default settings, request log included, and called as an ordinary signed-in user. */
export async function startPocketBase(records = inspections(SMALL_TABLE), indexed = []) {
  const address = `127.0.0.1:${await freePort()}`;
  const folder = ["--dir", join(scratchDir(), "data"), "--automigrate=false", "--dev=false"];
  const [email, password] = ["bench@example.com", randomUUID()];
  await run(BINARY, ["superuser", "create", email, password, ...folder]);
  const child = new Background(BINARY, ["serve", "--http", address, ...folder]);

  const anyone = new Api(`http://${address}`, "", "");
  const call = async (api, ...request) => {
    const { status, body } = await api.send(...request);
    assert.equal(status, 200, JSON.stringify(body));
    return body;
  };
  const signIn = async (collection) => {
    const path = `/api/collections/${collection}/auth-with-password`;
    return anyone.as((await call(anyone, "POST", path, { identity: email, password })).token);
  };

  const superuser = await eventually(() => signIn("_superusers"));
  const fields = Object.entries(inspection(0)).map(([name, value]) => ({
    name,
    type: typeof value === "number" ? "number" : "text",
  }));
  const rules = { listRule: SIGNED_IN, createRule: SIGNED_IN };
  const indexes = indexed.map((field) => `CREATE INDEX by_${field} ON inspections (${field})`);
  await call(superuser, "POST", "/api/collections", {
    name: "inspections",
    fields,
    indexes,
    ...rules,
  });
  const account = { email, password, passwordConfirm: password };
  await call(superuser, "POST", "/api/collections/users/records", account);
  const user = await signIn("users");
  await call(superuser, "PATCH", "/api/settings", {
    batch: { enabled: true, maxRequests: BATCH, timeout: 60 },
  });
  for (let start = 0; start < records.length; start += BATCH) {
    const requests = records
      .slice(start, start + BATCH)
      .map((body) => ({ method: "POST", url: RECORDS, body }));
    await call(user, "POST", "/api/batch", { requests });
  }

  const firstPage = `${RECORDS}?page=1&perPage=${PAGE_SIZE}`;
  const { items, totalItems } = await call(user, "GET", firstPage);
  assert.deepEqual([items.length, totalItems], [PAGE_SIZE, records.length]);
  const headers = { Authorization: user.credential };
  return {
    name: `PocketBase ${(await run(BINARY, ["--version"])).match(/[\d.]+/)}`,
    pid: child.pid,
    read: { url: user.url + firstPage, headers },
    create: { url: user.url + RECORDS, headers },
    stop: () => child.stop(),
  };
}
