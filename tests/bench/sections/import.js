import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDir } from "../../support/paths.js";
import { createTenants, serve, tgmctl } from "../../support/tgmctl.js";
import { sized } from "../options.js";
import { inspections } from "../records.js";
import { count, within } from "../report.js";
import { alternate, millisecondsOf } from "../sampling.js";

export async function* measure(stopLater) {
  const rows = sized(100_000);
  const file = join(scratchDir(), "inspections.csv");
  const records = inspections(rows).map((record, n) => ({
    id: n + 1,
    ...record,
    hours: `${n % 9},5`,
  }));
  const lines = [Object.keys(records[0]), ...records.map(Object.values)];
  writeFileSync(file, lines.map((cells) => `${cells.join(";")}\r\n`).join(""));

  const importInto = (dataDir) => async (round) => {
    const tenant = `round-${round}`;
    await createTenants(dataDir, [tenant]);
    const ms = await millisecondsOf(() => tgmctl(dataDir, "import", "--client", tenant, file));
    const exported = JSON.parse(await tgmctl(dataDir, "export", "--client", tenant));
    assert.equal(exported.inspections.length, rows);
    return ms;
  };
  const { alone, served } = await alternate({
    alone: importInto(join(scratchDir(), "data")),
    served: importInto(stopLater(await serve()).dataDir),
  });
  yield within(`Import ${count(rows)} rows of CSV with no server`, alone, 5000);
  yield within("The same through a running server", served, 5000);
}
