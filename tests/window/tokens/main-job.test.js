import { windowTest } from "../support/index.js";
import { mainJob } from "../support/main-job.js";

windowTest("the main job, from the first launch", { tenants: [] }, mainJob);
