import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { python, root } from "../support/paths.js";
import { run } from "../support/process.js";
import { serve, TENANT } from "../support/tgmctl.js";

const CLIENTS = [
  { name: "curl", interpreter: "bash", file: "with-curl.sh", agent: /^curl\// },
  { name: "requests", interpreter: python, file: "with_requests.py", agent: /^python-requests\// },
  { name: "axios", interpreter: process.execPath, file: "with-axios.js", agent: /^axios\// },
];

/** Like the vendor's examples, a client knows an address and a token, and names no tenant. */
async function repliesTo({ interpreter, file }, url, token) {
  const env = { PATH: process.env.PATH, TGM_URL: url, TGM_TOKEN: token };
  const output = await run(interpreter, [join(root, "tests/clients", file)], { env });
  return output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

const refusals = (replies) => replies.map(({ status, body }) => `${status} ${body.error?.code}`);

for (const client of CLIENTS) {
  test(`an integration written with ${client.name} works until its token is revoked`, async (t) => {
    const server = await serve({ args: ["--default-client", TENANT] });
    t.after(() => server.stop());
    const admin = await server.admin();
    const { id, token } = await admin.createToken({ name: "ERP", grants: { inspections: "CRU" } });

    const replies = await repliesTo(client, server.url, token);
    assert.deepEqual(
      replies.map((reply) => reply.status),
      [201, 200, 200, 200, 403],
    );
    const [created, updated, list, secondPage, refused] = replies.map((reply) => reply.body);
    const { createdAt, updatedAt } = updated.data;
    assert.equal(created.data.createdAt, createdAt);
    assert.deepEqual(list.data, [
      {
        id: 1,
        title: "Rotor check, Süd",
        unitId: 100,
        scheduledDate: "2026-02-15",
        status: "completed",
        createdAt,
        updatedAt,
        publishedAt: null,
      },
    ]);
    assert.deepEqual(secondPage, {
      data: [],
      meta: { pagination: { page: 2, pageSize: 25, pageCount: 1, total: 1 } },
    });
    assert.deepEqual(refused.error, {
      status: 403,
      code: "INSUFFICIENT_PERMISSIONS",
      message: "Token does not have 'work_orders:read' permission",
    });

    const trail = await admin.data("GET", `/_local/activity?kind=request&tokenId=${id}`);
    assert.deepEqual(
      trail.map((row) => row.status),
      [403, 200, 200, 200, 201],
    );
    for (const row of trail) assert.match(row.userAgent, client.agent);

    await admin.revokeToken(id);
    const afterwards = await repliesTo(client, server.url, token);
    assert.deepEqual(refusals(afterwards), Array(5).fill("401 TOKEN_REVOKED"));
  });
}

test("with no default client, a call must name its tenant", async (t) => {
  const server = await serve();
  t.after(() => server.stop());
  const { token } = await (await server.admin()).createToken({ name: "All", isFullAccess: true });
  const [curl] = CLIENTS;

  const unnamed = await repliesTo(curl, server.url, token);
  assert.deepEqual(refusals(unnamed), Array(5).fill("400 CLIENT_ID_REQUIRED"));

  // curl resolves every name under .localhost to the loopback address by itself.
  const subdomain = server.url.replace("127.0.0.1", `${TENANT}.localhost`);
  const named = await repliesTo(curl, subdomain, token);
  assert.deepEqual(
    named.map((reply) => reply.status),
    [201, 200, 200, 200, 200],
  );
});
