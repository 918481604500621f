import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { range } from "../support/parallel.js";
import { binDir, scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { createTenants, serve, TENANT, tgmctl } from "../support/tgmctl.js";

const COPY = "copy";
const EXACT = '{"serial":12345678901234567890123,"ratio":1.10,"name":"Süd 🔧","tags":[{"a":null}]}';

function fileWith(name, content) {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}

async function open(t, isServed) {
  const dataDir = join(scratchDir(), "data");
  await createTenants(dataDir, [TENANT, COPY]);
  const start = async () => {
    const server = await serve({ dataDir, tenants: [] });
    t.after(() => server.stop());
    return server.admin();
  };
  const admin = isServed ? await start() : undefined;
  return {
    dataDir,
    admin: () => admin ?? start(),
    importFile: (...args) => tgmctl(dataDir, "import", "--client", TENANT, ...args),
    exported: (tenant = TENANT) => tgmctl(dataDir, "export", "--client", tenant),
  };
}

function refusal(pattern, exitCode = 1) {
  return ({ code, stderr }) => {
    assert.match(stderr, pattern);
    return code === exitCode;
  };
}

for (const isServed of [false, true]) {
  describe(`import and export ${isServed ? "with" : "without"} a running server`, () => {
    test("a spreadsheet's rows are served at once, and new ids follow the file's", async (t) => {
      const { admin, importFile } = await open(t, isServed);
      if (isServed) assert.deepEqual(await admin().data("GET", "/api/work-orders"), []);
      const csv = "Orders\r\n\r\nID;title;code;hours\r\n;Paint;012;2\r\n40;Révision;007;1,5\r\n";
      const file = fileWith("Work orders (1).csv", Buffer.from(csv, "latin1"));
      assert.equal(await importFile(file), "Imported 2 work_orders");

      const api = await admin();
      const orders = await api.data("GET", "/api/work-orders");
      assert.deepEqual(
        orders.map(({ id, title, code, hours }) => [id, title, code, hours]),
        [
          [40, "Révision", "007", 1.5],
          [41, "Paint", "012", 2],
        ],
      );
      assert.equal((await api.data("POST", "/api/work-orders", {})).id, 42);
      const [change] = await api.data("GET", "/_local/activity?kind=admin");
      assert.equal(change.event, "recordsImported");
    });

    test("an export imports back unchanged", async (t) => {
      const { dataDir, admin, importFile, exported } = await open(t, isServed);
      const dated = '{"id":9,"createdAt":"2020-01-02T03:04:05Z","publishedAt":"2021-01-01"}';
      const file = fileWith("db.json", `{"units":[${EXACT},${dated}],"workOrders":[{}]}`);
      assert.equal(await importFile(file), "Imported 2 units\nImported 1 work_order");

      const { url, credential } = await admin();
      const headers = { Authorization: `Bearer ${credential}`, "X-Client-ID": TENANT };
      await fetch(`${url}/api/alerts`, { method: "POST", headers, body: '{"to": [\n"a b", 2 ]}' });

      const first = await exported();
      assert.deepEqual(JSON.parse(first).alerts[0].to, ["a b", 2]);
      assert.ok(first.includes(EXACT.slice(1, -1)), first);
      assert.equal(JSON.parse(first).units[0].createdAt, "2020-01-02T03:04:05Z");
      await tgmctl(dataDir, "import", "--client", COPY, fileWith("export.json", first));
      assert.equal(await exported(COPY), first);
    });

    test("a clash or a bad row imports nothing", async (t) => {
      const { importFile, exported } = await open(t, isServed);
      await importFile("--resource", "unit", fileWith("reply.json", '{"data":[{"id":7}]}'));
      const before = await exported();
      const clash = fileWith("db.json", '{"alerts":[{}],"units":[{"id":8},{"id":7}]}');
      await assert.rejects(importFile(clash), refusal(/units.*7 is already in use/));
      const ragged = fileWith("units.csv", "name,power\nNorth,1\nSouth,2,5\n");
      await assert.rejects(importFile(ragged), refusal(/Line 3: '5' is in column 3/));
      assert.equal(await exported(), before);
    });
  });
}

test("a long import shows progress, and what it left out", async (t) => {
  const { dataDir } = await open(t, false);
  const file = fileWith(
    "units.csv",
    `Units\nname,n\n${range(5000)
      .map((n) => `a,${n}\n`)
      .join("")}`,
  );
  const shell = (script) =>
    run("bash", ["-o", "pipefail", "-c", script, join(binDir, "tgmctl"), file], {
      env: { PATH: process.env.PATH, TGM_DATA_DIR: dataDir },
    });
  const printed = await shell(`"$0" import --client ${TENANT} "$1" 2>&1`);
  assert.match(
    printed,
    /^note: The header is on line 2.*\n(Writing: \d+ of 5000 records\n)+Imported 5000 units\n$/,
  );
  assert.equal(await shell(`"$0" export --client ${TENANT} | head -n 1`), "{\n");
});

test("what cannot be imported is refused with the reason", async (t) => {
  const { dataDir, importFile } = await open(t, false);
  const unnamed = fileWith("data.csv", "name\nNorth\n");
  await assert.rejects(importFile(unnamed), refusal(/which resource it holds.*--resource/));
  await assert.rejects(
    importFile("--resource", "unitz", unnamed),
    refusal(/nearest is 'units'/, 2),
  );
  await assert.rejects(
    importFile(join(dataDir, "units.csv")),
    refusal(/Could not read .*units.csv/),
  );
  for (const args of [["import", unnamed], ["export"]]) {
    await assert.rejects(
      tgmctl(dataDir, ...args, "--client", "other"),
      refusal(/no tenant 'other'/),
    );
  }
  truncateSync(unnamed, 256 * 2 ** 20 + 1);
  await assert.rejects(importFile(unnamed), refusal(/larger than 256 MiB/));
});
