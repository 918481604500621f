import assert from "node:assert/strict";
import { join } from "node:path";
import { range } from "../../support/parallel.js";
import { scratchDir } from "../../support/paths.js";
import { serve, TENANT, tgmctl } from "../../support/tgmctl.js";
import { sized } from "../options.js";
import { duration, rate, times, within } from "../report.js";
import { alternate, millisecondsOf } from "../sampling.js";
import { FIRST_PAGE, Subject } from "../subject.js";

export async function* measure(stopLater) {
  const real = stopLater(await Subject.start());
  const dataDir = join(scratchDir(), "data");
  await tgmctl(dataDir, "connection", "add", "Real", "--url", real.server.url, "--client", TENANT);
  const server = stopLater(
    await serve({
      dataDir,
      tenants: [TENANT, "plain"],
      args: ["--default-client", TENANT, "--forward", "Real"],
      input: real.caller.credential,
    }),
  );
  const recorder = await Subject.on(await server.admin());
  const neighbour = await Subject.on(await server.admin("plain"));

  const timeOf = (subject, source) => (round) =>
    millisecondsOf(async () => {
      const page = `/api/inspections?pageSize=25&page=${1 + (round % 40)}`;
      const { status, headers } = await subject.caller.send("GET", page);
      assert.deepEqual([status, headers.get("X-Answered-By")], [200, source]);
    });
  const calls = { direct: timeOf(real, null), forwarded: timeOf(recorder, "server") };
  for (const round of range(sized(200))) await calls.forwarded(round);
  const { direct, forwarded } = await alternate(calls, sized(2000));
  const added = within("What forwarding and recording add to a read", forwarded - direct, 2);
  yield { ...added, measured: `${added.measured} (${duration(direct)} directly)` };

  const rates = await alternate({ alone: () => real.rate(), beside: () => neighbour.rate() });
  yield {
    figure: "Read a tenant that uses none of this, while another is set to forward",
    measured: `${rate(rates.beside)} (${times(rates.beside / rates.alone)} a plain server)`,
  };

  await recorder.admin.data("DELETE", "/_local/forwarding");
  const { headers } = await recorder.caller.send("GET", FIRST_PAGE);
  assert.equal(headers.get("X-Answered-By"), "recording");
  const { replayed } = await alternate({ replayed: () => recorder.rate() });
  yield { figure: "Replay a recording, authorised and audited", measured: rate(replayed) };
}
