import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { permissions } from "../../support/api.js";
import { range } from "../../support/parallel.js";
import { binDir, scratchDir } from "../../support/paths.js";
import { run } from "../../support/process.js";
import { serve, TENANT } from "../../support/tgmctl.js";
import { fakeJwt, MockServer } from "../../window/remote/mock-server.js";
import { sized } from "../options.js";
import { count, duration, times, within } from "../report.js";
import { alternate, millisecondsOf } from "../sampling.js";

const LAUNCHES = 21;
const LATENCY_MS = 5;
const DETAILS_AT_ONCE = 4;
const GRANTS = { inspection: "CRU", work_order: "CR", unit: "R" };

const tgmctl = (args, env = {}) =>
  run(join(binDir, "tgmctl"), args, { env: { ...process.env, ...env } });
const timed = (action) => () => millisecondsOf(action);

export async function* measure(stopLater) {
  const definitions = range(sized(1_000)).map((n) => ({
    name: `Integration #${n}`,
    description: `Owner: Team ${n % 20}`,
    expiresAt: "2099-01-01T10:30:00Z",
    permissions: permissions(GRANTS),
  }));
  const [one, all] = [definitions[0], definitions].map((content) => {
    const file = join(scratchDir(), "definitions.json");
    writeFileSync(file, JSON.stringify(content, null, 2));
    return file;
  });

  const { alone, inRun } = await alternate(
    {
      alone: timed(() => run("true", [])),
      inRun: timed(() => tgmctl(["run", "--token", one, "--", "true"])),
    },
    LAUNCHES,
  );
  yield within("What `tgmctl run` adds to its command", inRun - alone, 100);
  yield await remotePlan(stopLater(await MockServer.start()), definitions, all);
  yield await localPlan(stopLater(await serve()), definitions, all);
}

/** `plan` exits with 0 only if it found every token unchanged. */
async function remotePlan(server, definitions, file) {
  for (const definition of definitions) server.add(definition);
  server.intercept = (_call, proceed) => pause(LATENCY_MS).then(proceed);
  const jwt = fakeJwt();
  const get = async (path) => {
    const headers = { Authorization: `Bearer ${jwt}` };
    return (await (await fetch(`${server.url}/api/admin/tokens${path}`, { headers })).json()).data;
  };
  async function fetchAll() {
    const rows = await get("");
    assert.equal(rows.length, definitions.length);
    const reader = async () => {
      while (rows.length > 0) await get(`/${rows.pop().id}`);
    };
    await Promise.all(range(DETAILS_AT_ONCE).map(reader));
  }
  const plan = () => tgmctl(["plan", file, "--url", server.url], { TGM_JWT: jwt });
  const medians = await alternate({ plan: timed(plan), fetching: timed(fetchAll) });
  return beside(`\`tgmctl plan\` on ${count(definitions.length)} remote tokens`, medians);
}

async function localPlan(server, definitions, file) {
  const admin = await server.admin();
  for (const { permissions: _, ...settings } of definitions)
    await admin.createToken({ ...settings, grants: GRANTS });
  const on = ["--client", TENANT, "--data-dir", server.dataDir];
  const medians = await alternate(
    {
      plan: timed(() => tgmctl(["plan", file, ...on])),
      fetching: timed(() => tgmctl(["token", "list", "--json", ...on])),
    },
    LAUNCHES,
  );
  return beside("The same on a local tenant", medians);
}

function beside(figure, { plan, fetching }) {
  return {
    figure,
    measured: `${duration(plan)} (${times(plan / fetching)} the ${duration(fetching)} of fetching them)`,
    required: "at most 2 ×",
    isMet: plan <= 2 * fetching,
  };
}
