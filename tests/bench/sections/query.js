import assert from "node:assert/strict";
import { range } from "../../support/parallel.js";
import { memoryOf } from "../../support/usage.js";
import { sized } from "../options.js";
import { startPocketBase } from "../peers/pocketbase.js";
import { inspection, PAGE_SIZE } from "../records.js";
import { count, duration, megabytes, rate, times } from "../report.js";
import { alternate, millisecondsOf } from "../sampling.js";
import { Subject } from "../subject.js";
import { wrk } from "../wrk.js";

const RECORDS = sized(100_000);
const MATCHES = 50;
/** Taken in turn, this many replies are four times what the server's cache holds. */
const VARIANTS = range(sized(2_000)).map((n) => 1 + ((n * 733) % sized(2_000)));
const CONNECTIONS = 8;
const PATH = "/api/inspections";

const filter = { own: (n) => `unitId=${n}`, theirs: (n) => `filter=unitId%3D${n}` };
const both = (query) => ({ own: query, theirs: query });
/** The load with creates is last, because it grows the table. */
const LOADS = [
  { figure: `Filter ${count(RECORDS)} records on one field, ${MATCHES} matches`, ...filter },
  { figure: "A sorted page of them, up to page 2,000", ...both((n) => `sort=title&page=${n}`) },
  { figure: "An unsorted page, up to page 2,000", ...both((n) => `page=${n}`) },
  {
    figure: "The filter, with one call in ten a create",
    ...filter,
    everyTenth: { ...inspection(0), unitId: 0 },
  },
];

const recordsOf = (total) =>
  range(total).map((n) => ({ ...inspection(n), unitId: 1 + (n % (total / MATCHES)) }));
const ownPath = (query) => `${PATH}?${query}&pageSize=${PAGE_SIZE}`;

function ownRate(subject, { own, everyTenth }) {
  const paths = VARIANTS.map((n) => ownPath(own(n)));
  return subject.rate(PATH, { paths, everyTenth, connections: CONNECTIONS });
}

export async function* measure(stopLater) {
  const subject = stopLater(await Subject.start(recordsOf(RECORDS)));
  yield* besidePocketBase(subject, stopLater);
  yield* endlessFields(subject);
  yield await manyFields(stopLater);
  yield* tenTimesAsMany(stopLater);
}

async function* besidePocketBase(subject, stopLater) {
  const peer = stopLater(await startPocketBase(recordsOf(RECORDS), ["unitId", "title"]));
  const theirPath = (query) => `${new URL(peer.create.url).pathname}?${query}&perPage=${PAGE_SIZE}`;
  for (const load of LOADS) {
    const { body } = await subject.caller.send("GET", ownPath(load.own(7)));
    const reply = await fetch(new URL(theirPath(load.theirs(7)), peer.create.url), peer.create);
    const { items, totalItems } = await reply.json();
    const titles = (rows) => rows.map(({ title }) => title);
    assert.deepEqual([titles(body.data), body.meta.pagination.total], [titles(items), totalItems]);

    const paths = VARIANTS.map((n) => theirPath(load.theirs(n)));
    const theirLoad = {
      ...peer.create,
      paths,
      everyTenth: load.everyTenth,
      connections: CONNECTIONS,
    };
    const { own, theirs } = await alternate({
      own: () => ownRate(subject, load),
      theirs: async () => (await wrk(theirLoad)).perSecond,
    });
    yield {
      figure: load.figure,
      measured: `${rate(own)} (${times(own / theirs)} PocketBase's ${count(theirs)})`,
      required: "at least 5 ×; the aim is 10 ×",
      isMet: own >= 5 * theirs,
    };
  }
  const [own, theirs] = [subject.server, peer].map(({ pid }) => memoryOf(pid).peak);
  yield {
    figure: "Peak memory through that, and the import before it",
    measured: `${megabytes(own)} (PocketBase ${megabytes(theirs)})`,
    required: "under 80 MB",
    isMet: own < 80e6,
  };
}

async function* endlessFields(subject) {
  const pour = async (prefix) => {
    const paths = [ownPath(`${prefix}{n}=1`), ownPath(`sort=${prefix}{n}`)];
    const perSecond = await subject.rate(PATH, { paths, seconds: sized(15) });
    return { calls: perSecond * sized(15), memory: memoryOf(subject.server.pid).now };
  };
  const [before, after] = [await pour("first"), await pour("second")];
  yield {
    figure: `A new field name in each call: ${count(after.calls)} more after ${count(before.calls)}`,
    measured: `memory ${megabytes(before.memory)} to ${megabytes(after.memory)}`,
    required: "bounded (within 20%)",
    isMet: after.memory <= before.memory * 1.2,
  };
}

/** Indexes that pushed each other out would make each of these calls build one. */
async function manyFields(stopLater) {
  const fields = range(8).map((n) => `text${n}`);
  const record = (n) => Object.fromEntries(fields.map((name) => [name, `${name} of no. ${n}`]));
  const subject = stopLater(await Subject.start(range(RECORDS).map(record)));
  const paths = VARIANTS.map((n, at) => ownPath(`sort=${fields[at % fields.length]}&page=${n}`));
  for (const path of paths.slice(0, fields.length)) await subject.caller.data("GET", path);
  const perSecond = await subject.rate(PATH, { paths, connections: CONNECTIONS });
  const { peak } = memoryOf(subject.server.pid);
  return {
    figure: `Sorted pages by ${fields.length} fields of text in turn`,
    measured: `${rate(perSecond)}, peak memory ${megabytes(peak)}`,
    required: "at least 1,000 requests/s, under 80 MB",
    isMet: perSecond >= 1_000 && peak < 80e6,
  };
}

async function* tenTimesAsMany(stopLater) {
  const [small, large] = [
    stopLater(await Subject.start(recordsOf(RECORDS))),
    stopLater(await Subject.start(recordsOf(10 * RECORDS))),
  ];
  const first = ({ caller }) => millisecondsOf(() => caller.data("GET", ownPath(filter.own(1))));
  const building = { small: await first(small), large: await first(large) };
  const rates = await alternate({
    small: () => ownRate(small, filter),
    large: () => ownRate(large, filter),
  });
  yield {
    figure: `The filter on ${count(10 * RECORDS)} records`,
    measured: `${rate(rates.large)} (${times(rates.small / rates.large)} the time)`,
    required: "at most twice the time",
    isMet: rates.small <= 2 * rates.large,
  };
  yield {
    figure: "The first call that names a field, which builds its index",
    measured: `${duration(building.small)}, and ${duration(building.large)} on ten times the records`,
  };
}
