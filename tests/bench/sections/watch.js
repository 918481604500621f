import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { inDays, permissions } from "../../support/api.js";
import { range } from "../../support/parallel.js";
import { fakeJwt, MockServer } from "../../window/remote/mock-server.js";
import { signInDialog } from "../../window/remote/steps.js";
import { eventually, Key, openApp } from "../../window/support/index.js";
import { connectTo, openConnection } from "../../window/watch/plant.js";
import { sized } from "../options.js";
import { timeClick, timeInput } from "../page-timing.js";
import { count, ofPresses, within } from "../report.js";

const LATENCY_MS = 50;
const TOKENS = 'table[aria-label="Tokens"]';
const DETAILS_BAR = 'section[aria-label="Details"]';
const ACCESS = 'table[aria-label="Access"]';

export async function* measure(stopLater) {
  const open = async (tokens, latencyMs) => {
    const server = stopLater(await serverWith(tokens, latencyMs));
    const app = await openApp({ prepare: connectTo(server), keyring: true });
    stopLater({ stop: () => app.close() });
    await openConnection(app);
    await app.button("Sign in").click();
    await app.field("JWT").paste(fakeJwt());
    return { server, app };
  };
  const few = sized(1_000);
  const { server, app } = await open(few, LATENCY_MS);
  const listMs = await signIn(app);
  const listedAt = performance.now();
  yield within(`From sign-in to a list of ${count(few)} remote tokens`, listMs, 1000);
  const keys = await searchWhileReading(app);
  const wholeMs = listMs + performance.now() - listedAt;
  yield within("From sign-in until all their details are read", wholeMs, 15_000);
  yield ofPresses("A keystroke in search meanwhile", keys, 100);
  yield await refresh(app, server);
  await app.quit();

  const many = sized(10_000);
  const large = await open(many, 0);
  await signIn(large.app);
  await eventually(async () => assert.ok(!(await isReading(large.app))), 300_000);
  yield await access(large.app, many);
}

async function serverWith(tokens, latencyMs) {
  const server = await MockServer.start();
  for (const n of range(tokens)) {
    server.add({
      name: `Integration #${n}`,
      description: `Owner: Team ${n % 20}`,
      createdAt: inDays(-30),
      lastUsedAt: inDays(-1),
      permissions: permissions({ inspection: "CRU", work_order: "CR", unit: "R" }),
    });
  }
  server.intercept = (_call, proceed) => (latencyMs ? pause(latencyMs).then(proceed) : proceed());
  return server;
}

function signIn(app) {
  const firstRow = `${TOKENS} tbody tr[aria-rowindex]`;
  return timeClick(app, firstRow, () => signInDialog(app).button("Sign in").click());
}

function isReading({ browser }) {
  return browser.execute((selector) => document.querySelector(selector) !== null, DETAILS_BAR);
}

/** Types at a person's pace. Each key changes how many tokens match. */
async function searchWhileReading(app) {
  const [keys, samples] = [["1", Key.Backspace], []];
  await app.role("searchbox", /^Search name/).fill("#");
  do {
    const press = () => app.press(keys[samples.length % keys.length]);
    samples.push(await timeInput(app, "keydown", TOKENS, "ariaRowCount", press));
    await pause(200);
  } while (await isReading(app));
  return samples;
}

async function refresh(app, server) {
  const before = journalBytes(app);
  const button = app.button("Refresh");
  server.calls = [];
  await button.click();
  await eventually(async () => assert.ok(server.calls.length > 0 && (await button.isEnabled())));
  // Long enough for any further request to arrive.
  await pause(2000);
  const [requests, grown] = [server.calls.length, journalBytes(app) - before];
  return {
    figure: "An unchanged refresh of them",
    measured: `${requests} request, and ${count(grown)} bytes more in a journal of ${count(before)}`,
    required: "one request and no growth",
    isMet: requests === 1 && grown === 0,
  };
}

function journalBytes(app) {
  const folder = join(app.dataDir, "journals");
  const files = readdirSync(folder, { recursive: true }).map((name) =>
    statSync(join(folder, name)),
  );
  return files.filter((file) => file.isFile()).reduce((sum, { size }) => sum + size, 0);
}

/** Only the first opening counts, since the window keeps the counts for the next. */
async function access(app, tokens) {
  const ms = await timeClick(app, ACCESS, () => app.tab("Access").click());
  await app.button(`${count(tokens)} tokens may read units`).waitFor();
  return within(`Access, from its first click to the counts of ${count(tokens)} tokens`, ms, 200);
}
