import { LAUNCHES, timeLaunch } from "../launch.js";
import { within } from "../report.js";
import { alternate } from "../sampling.js";
import { FIRST_PAGE, Subject } from "../subject.js";

export async function* measure() {
  const subject = await Subject.start();
  await subject.stop();
  const launch = () => timeLaunch(subject.server.dataDir, subject.caller, FIRST_PAGE);
  const { launch: ms } = await alternate({ launch }, LAUNCHES);
  yield within("`tgmctl serve`, from launch to its first authorised read", ms, 50);
}
