import assert from "node:assert/strict";
import { inDays } from "../../support/api.js";
import { bytesIn, memoryOf } from "../../support/usage.js";
import { sized } from "../options.js";
import { inspection, inspections } from "../records.js";
import { count, duration, megabytes, rate, times, within } from "../report.js";
import { alternate, millisecondsOf } from "../sampling.js";
import { FIRST_PAGE, loadOf, Subject } from "../subject.js";
import { wrkAtLeast } from "../wrk.js";

const AUDIT_ROWS = sized(1_000_000);

export async function* measure(stopLater) {
  const large = stopLater(await Subject.start(inspections(sized(100_000))));
  const rareTokenId = await fill(large);
  yield* firstPage(large, stopLater);
  yield* activityPages(large, rareTokenId);
  yield* flood(large);
}

async function totalOf(admin, path) {
  return (await admin.send("GET", path)).body.meta.pagination.total;
}

/** Returns a token whose only row is among the oldest, which a scan would be slow to find. */
async function fill({ admin, caller }) {
  const rare = await admin.createToken({ name: "Rare" });
  const body = { name: "Filler", permissions: [{ resourceName: "units", canRead: true }] };
  await wrkAtLeast(sized(100_000), { ...loadOf(admin, "/api/admin/tokens"), body });
  await wrkAtLeast(AUDIT_ROWS, loadOf(caller, FIRST_PAGE));
  return rare.id;
}

async function* firstPage(large, stopLater) {
  const paths = ["/api/api-tokens", FIRST_PAGE, "/_local/activity"];
  const [tokens, records, rows] = await Promise.all(
    paths.map((path) => totalOf(large.admin, path)),
  );
  assert.ok(rows >= AUDIT_ROWS);
  const rates = await alternate({
    // A new one each time, or its audit trail would soon be large too.
    small: async () => {
      const fresh = await Subject.start();
      return fresh.rate().finally(() => fresh.stop());
    },
    large: () => large.rate(),
  });
  yield {
    figure: `First page with ${count(tokens)} tokens, ${count(records)} records and ${count(rows)} audit rows`,
    measured: `${rate(rates.large)} (${times(rates.large / rates.small)} the small case)`,
    required: "within 20%",
    isMet: rates.large >= rates.small * 0.8,
  };

  const afterWrite =
    ({ caller }) =>
    async () => {
      await caller.data("POST", "/api/inspections", inspection(0));
      return millisecondsOf(() => caller.data("GET", FIRST_PAGE));
    };
  const small = stopLater(await Subject.start());
  const ms = await alternate({ small: afterWrite(small), large: afterWrite(large) }, 300);
  yield {
    figure: "The same page just after a write, so not from the cache",
    measured: `${duration(ms.large)} (${duration(ms.small)} in the small case)`,
    required: "within 20%",
    isMet: ms.large <= ms.small * 1.2,
  };
}

async function* activityPages({ admin, caller, tokenId }, rareTokenId) {
  assert.equal(await caller.status("GET", "/api/units"), 403);
  const filters = [
    `tokenId=${tokenId}`,
    `tokenId=${rareTokenId}`,
    "kind=admin",
    "outcome=refused",
    `tokenId=${tokenId}&outcome=refused`,
    `tokenId=${tokenId}&outcome=allowed&since=${inDays(-1 / 1440)}`,
  ];
  const timePage = (filter) => () =>
    millisecondsOf(async () => {
      const rows = await admin.data("GET", `/_local/activity?${filter}&pageSize=100`);
      assert.notEqual(rows.length, 0, filter);
    });
  const ms = await alternate(Object.fromEntries(filters.map((each) => [each, timePage(each)])), 5);
  const figure = `A filtered page of that activity, the slowest of ${filters.length} filters`;
  yield within(figure, Math.max(...Object.values(ms)), 100);
}

/** The first part replaces every request row, so the second has nothing left to grow by. */
async function* flood({ server, admin, caller }) {
  const pour = async (requests) => {
    await wrkAtLeast(requests, { ...loadOf(caller, FIRST_PAGE), unknownTokens: true });
    const rows = await totalOf(admin, "/_local/activity?kind=request");
    return { rows, disk: bytesIn(server.dataDir), memory: memoryOf(server.pid).now };
  };
  const [before, after] = [await pour(AUDIT_ROWS), await pour(AUDIT_ROWS / 2)];
  const change = (key) => `${key} ${megabytes(before[key])} to ${megabytes(after[key])}`;
  yield {
    figure: `A flood of invalid tokens: ${count(AUDIT_ROWS / 2)} more after ${count(AUDIT_ROWS)}`,
    measured: `${change("disk")}, ${change("memory")}, ${count(after.rows)} rows kept`,
    required: "bounded (disk within 5%, memory within 20%)",
    isMet: after.disk <= before.disk * 1.05 && after.memory <= before.memory * 1.2,
  };
}
