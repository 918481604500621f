import { range } from "../../support/parallel.js";
import { addTenants } from "../../support/tenants.js";
import { serve } from "../../support/tgmctl.js";
import { LAUNCHES, timeLaunch } from "../launch.js";
import { sized } from "../options.js";
import { count, duration } from "../report.js";
import { alternate } from "../sampling.js";

const PASSES = 3;

export async function* measure(stopLater) {
  const many = stopLater(await serve({ tenants: [], through: ["prlimit", "--nofile=256"] }));
  const tenants = await addTenants(many, sized(500));
  let errors = 0;
  for (const { id, caller } of range(PASSES).flatMap(() => tenants)) {
    const reply = await caller.send("GET", "/api/units").catch(() => null);
    if (reply?.body.data?.[0]?.owner !== id) errors++;
  }
  yield {
    figure: `${tenants.length} tenants used in turn under \`ulimit -n 256\``,
    measured: `${errors} errors in ${count(PASSES * tenants.length)} reads`,
    required: "no error",
    isMet: errors === 0,
  };

  const single = stopLater(await serve({ tenants: [] }));
  const [only] = await addTenants(single, 1);
  await Promise.all([many.stop(), single.stop()]);
  const { one, all } = await alternate(
    {
      one: () => timeLaunch(single.dataDir, only.caller, "/api/units"),
      all: () => timeLaunch(many.dataDir, tenants[0].caller, "/api/units"),
    },
    LAUNCHES,
  );
  yield {
    figure: `Start-up with ${tenants.length} tenants`,
    measured: `${duration(all)} (${duration(one)} with one)`,
    required: "does not grow (within 20%)",
    isMet: all <= one * 1.2,
  };
}
