import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { python, scratchDir } from "../../support/paths.js";
import { run } from "../../support/process.js";
import { serve } from "../../support/tgmctl.js";
import { filesIn } from "../../support/usage.js";

/** Seeds every random choice. Set TGM_TEST_SEED to explore others. */
export const SEED = Number(process.env.TGM_TEST_SEED ?? 1337);

export const linuxOnly = { skip: process.platform !== "linux" && "needs Linux" };

/** A server that stops with the test, its first tenant's admin, and a holder of a full token. */
export async function serveFor(t, options) {
  const server = await serve(options);
  t.after(() => server.stop());
  const admin = await server.admin();
  const issued = await admin.createToken({ name: "Caller", isFullAccess: true });
  return { server, admin, issued, caller: admin.as(issued.token) };
}

/** "200", or a refusal's status and code: "401 TOKEN_REVOKED". */
export function verdict({ status, body }) {
  return body?.error ? `${status} ${body.error.code}` : String(status);
}

export async function totalOf(api, path) {
  return (await api.send("GET", path)).body.meta.pagination.total;
}

/** The rows of every page of a list. `path` has a query already. */
export async function allOf(api, path) {
  const rows = [];
  for (let page = 1; rows.length === (page - 1) * 100; page++) {
    rows.push(...(await api.data("GET", `${path}&pageSize=100&page=${page}`)));
  }
  return rows;
}

export const isDatabase = (path) => /\.(db|sqlite3?)$/.test(path);

const INTEGRITY_CHECK = `
import sqlite3, sys
for path in sys.argv[1:]:
    print(sqlite3.connect(path).execute("PRAGMA integrity_check").fetchone()[0])
`;

/** Checks a copy, with another build of SQLite, and so leaves any recovery to the server. */
export async function assertIntact(folder) {
  const copy = scratchDir();
  cpSync(folder, copy, { recursive: true });
  const output = await run(python, [
    "-I",
    "-c",
    INTEGRITY_CHECK,
    ...filesIn(copy).filter(isDatabase),
  ]);
  assert.match(output, /^(ok\n)+$/);
}
