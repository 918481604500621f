import assert from "node:assert/strict";
import { range } from "../../support/parallel.js";
import { memoryOf } from "../../support/usage.js";
import { startJsonServer } from "../peers/json-server.js";
import { startNginx } from "../peers/nginx.js";
import { startPocketBase } from "../peers/pocketbase.js";
import { inspections, PAGE_SIZE, SMALL_TABLE } from "../records.js";
import { atLeast, megabytes, rate, times } from "../report.js";
import { alternate } from "../sampling.js";
import { FIRST_PAGE, loadOf, Subject } from "../subject.js";
import { wrk } from "../wrk.js";

export async function* measure(stopLater) {
  const subject = stopLater(await Subject.start());
  const { url, headers } = loadOf(subject.caller, FIRST_PAGE);
  const page = await (await fetch(url, { headers })).text();
  const peers = {
    pocketBase: stopLater(await startPocketBase()),
    nginx: stopLater(await startNginx(page)),
    jsonServer: stopLater(await startJsonServer()),
  };
  const scattered = stopLater(await Subject.start());
  const paths = await fillEveryResource(scattered);

  for (const { read } of Object.values(peers)) await wrk({ ...read, seconds: 1 });
  await subject.rate(FIRST_PAGE, { seconds: 1 });
  const rateOf = (peer) => async () => (await wrk(peer.read)).perSecond;
  const rates = await alternate({
    own: () => subject.rate(),
    ...Object.fromEntries(Object.entries(peers).map(([key, peer]) => [key, rateOf(peer)])),
    uncached: () => scattered.rate(FIRST_PAGE, { paths }),
  });

  yield { figure: "Read 25 of 1,000 records, authorised and audited", measured: rate(rates.own) };
  for (const [key, { name }] of Object.entries(peers)) {
    yield { figure: `The same read from ${name}`, measured: rate(rates[key]) };
  }
  yield atLeast("Read, against PocketBase", rates.own / rates.pocketBase, 10, 20);
  yield atLeast("Read, against nginx", rates.own / rates.nginx, 0.4, 0.7);
  yield { figure: "Read, against json-server", measured: times(rates.own / rates.jsonServer) };
  yield {
    figure: "Read a different page each time, so never from the cache",
    measured: `${rate(rates.uncached)} (${times(rates.uncached / rates.pocketBase)} PocketBase)`,
  };
  const [own, theirs] = [subject.server, peers.pocketBase].map(({ pid }) => memoryOf(pid).peak);
  yield {
    figure: "Peak memory while reading",
    measured: `${megabytes(own)} (PocketBase ${megabytes(theirs)})`,
    required: "under 40 MB",
    isMet: own < 40e6,
  };
  const stale = await staleReplies(subject);
  yield {
    figure: "Calls let in after a revocation, under that load",
    measured: `${stale} of 100`,
    required: "none",
    isMet: stale === 0,
  };
}

/** Returns the paths of more pages than the server's cache holds. */
async function fillEveryResource({ admin, tokenId }) {
  const counts = await admin.data("GET", "/_local/records/counts");
  const empty = counts.filter(({ count }) => count === 0).map(({ resource }) => resource);
  const records = inspections(SMALL_TABLE);
  await admin.data(
    "POST",
    "/_local/records",
    Object.fromEntries(empty.map((name) => [name, records])),
  );
  await admin.updateToken(tokenId, { isFullAccess: true });
  return counts.flatMap(({ resource }) =>
    range(SMALL_TABLE / PAGE_SIZE).map(
      (n) => `/api/${resource}?page=${n + 1}&pageSize=${PAGE_SIZE}`,
    ),
  );
}

async function staleReplies(subject) {
  const { admin } = subject;
  let stale = 0;
  let isOver = false;
  const load = async () => {
    while (!isOver) await subject.rate(FIRST_PAGE, { seconds: 1 });
  };
  const revoke = async () => {
    for (const n of range(100)) {
      const { id, token } = await admin.createToken({ name: `Brief ${n}`, isFullAccess: true });
      assert.equal(await admin.as(token).status("GET", FIRST_PAGE), 200);
      await admin.revokeToken(id);
      if ((await admin.as(token).status("GET", FIRST_PAGE)) !== 401) stale++;
    }
  };
  await Promise.all([
    load(),
    revoke().finally(() => {
      isOver = true;
    }),
  ]);
  return stale;
}
