import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { range } from "../support/parallel.js";
import { scratchDir } from "../support/paths.js";
import { serve, TENANT, tgmctl } from "../support/tgmctl.js";
import { eventually } from "../support/wait.js";
import { assertIntact, serveFor } from "./support/index.js";
import { Ledger } from "./support/ledger.js";

test("a backup made under load restores to one consistent moment", async (t) => {
  const { server, admin, caller } = await serveFor(t);
  const ledger = new Ledger();
  const backups = [];
  const backUp = async () => {
    for (const round of range(3)) {
      const wanted = ledger.size + 50;
      await eventually(() => assert.ok(ledger.size > wanted, "the writes have stopped"));
      const [folder, acknowledged] = [scratchDir(), ledger.snapshot()];
      const file = join(folder, `backup-${round}.db`);
      await tgmctl(server.dataDir, "tenant", "backup", TENANT, file);
      backups.push({ folder, file, acknowledged });
    }
  };
  let isOver = false;
  await Promise.all([
    ledger.write(admin, caller, () => isOver),
    backUp().finally(() => {
      isOver = true;
    }),
  ]);
  await ledger.assertKept(admin);

  for (const { folder, file, acknowledged } of backups) {
    await assertIntact(folder);
    const dataDir = join(scratchDir(), "data");
    await tgmctl(dataDir, "tenant", "restore", TENANT, file);
    const restored = await serve({ dataDir, tenants: [] });
    t.after(() => restored.stop());
    await acknowledged.assertKept(await restored.admin());
  }
});
