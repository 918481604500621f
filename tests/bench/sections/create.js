import { startPocketBase } from "../peers/pocketbase.js";
import { inspection } from "../records.js";
import { atLeast, rate } from "../report.js";
import { alternate } from "../sampling.js";
import { Subject } from "../subject.js";
import { wrk } from "../wrk.js";

export async function* measure(stopLater) {
  const subject = stopLater(await Subject.start());
  const pocketBase = stopLater(await startPocketBase());
  const body = inspection(0);
  const { own, theirs } = await alternate({
    own: () => subject.rate("/api/inspections", { body }),
    theirs: async () => (await wrk({ ...pocketBase.create, body })).perSecond,
  });
  yield { figure: "Create a record, with its audit row", measured: rate(own) };
  yield { figure: `The same in ${pocketBase.name}`, measured: rate(theirs) };
  yield atLeast("Create, against PocketBase", own / theirs, 3);
}
