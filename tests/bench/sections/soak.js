import { bytesIn, memoryOf } from "../../support/usage.js";
import { sized } from "../options.js";
import { megabytes, rate } from "../report.js";
import { median } from "../sampling.js";
import { FIRST_PAGE, Subject } from "../subject.js";

export async function* measure(stopLater) {
  const subject = stopLater(await Subject.start());
  const { pid, dataDir } = subject.server;
  const seconds = sized(300);
  const samples = [];
  const sampler = setInterval(() => samples.push(memoryOf(pid).now), (seconds * 1000) / 300);
  const perSecond = await subject
    .rate(FIRST_PAGE, { seconds })
    .finally(() => clearInterval(sampler));

  const fifth = Math.floor(samples.length / 5);
  const [first, last] = [samples.slice(0, fifth), samples.slice(-fifth)].map(median);
  yield {
    figure: `Memory over ${seconds} s of reading, first and last fifth`,
    measured: `${megabytes(first)} and ${megabytes(last)}, peak ${megabytes(memoryOf(pid).peak)}`,
    required: "flat (within 10%)",
    isMet: last <= first * 1.1,
  };
  yield {
    figure: "Rate over that time, and the data folder after it",
    measured: `${rate(perSecond)}, ${megabytes(bytesIn(dataDir))}`,
  };
}
