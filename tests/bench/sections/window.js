import { inDays } from "../../support/api.js";
import { mapParallel, range } from "../../support/parallel.js";
import { Key, openApp } from "../../window/support/index.js";
import { isQuick, sized } from "../options.js";
import { timeInput, timeRelaunch } from "../page-timing.js";
import { count, ofPresses, rate, within } from "../report.js";
import { alternate, median } from "../sampling.js";
import { FIRST_PAGE, Subject } from "../subject.js";

const TOKENS = 'table[aria-label="Tokens"]';
const ACTIVITY = 'table[aria-label="Activity"]';
const PRESSES = 20;

export async function* measure(stopLater) {
  const open = async (tokens) => {
    const app = await openApp({ seed: (admin) => addTokens(admin, tokens) });
    stopLater({ stop: () => app.close() });
    return app;
  };
  const small = await open(100);
  yield await launch(small, 100, 1000);
  yield await underLoad(small);
  await small.quit();

  const tokens = sized(10_000);
  const large = await open(tokens);
  yield await launch(large, tokens, 2000);
  yield ofPresses(`A keystroke in search, with ${count(tokens)} tokens`, await search(large), 50);
  yield ofPresses("A tick in the matrix, with as many", await tick(large), 50);
}

function addTokens(admin, tokens) {
  const grants = { inspections: "CRU", work_orders: "CR", units: "R" };
  return mapParallel(range(tokens), 32, (n) =>
    admin.createToken({ name: `Integration #${n}`, expiresAt: inDays(1 + (n % 365)), grants }),
  );
}

async function launch(app, tokens, limitMs) {
  const listed = `${TOKENS}[aria-rowcount="${tokens + 1}"] tbody tr[aria-rowindex]`;
  const { ms } = await alternate({ ms: () => timeRelaunch(app, listed) }, isQuick ? 1 : 5);
  return within(`The window, from launch to a list of ${count(tokens)} tokens`, ms, limitMs);
}

/** Each key changes how many tokens match. */
async function search(app) {
  await app.role("searchbox", /^Search name/).fill("#");
  const keys = ["1", "2", Key.Backspace, Key.Backspace];
  return mapParallel(range(PRESSES), 1, (n) =>
    timeInput(app, "keydown", TOKENS, "ariaRowCount", () => app.press(keys[n % keys.length])),
  );
}

async function tick(app) {
  await app.button("New token").click();
  await app.checkbox("unit read").click();
  const cell = 'input[aria-label="unit read"]';
  return mapParallel(range(PRESSES), 1, () =>
    timeInput(app, "keyup", cell, "checked", () => app.press(Key.Space)),
  );
}

/** Moves through the live activity list by keyboard while wrk loads the app's own server. */
async function underLoad(app) {
  const subject = await Subject.on(await app.admin());
  await app.tab("Activity").click();
  await app.role("grid", "Activity").waitFor();
  const rates = [];
  let isOver = false;
  const load = async () => {
    while (!isOver) rates.push(await subject.rate(FIRST_PAGE, { seconds: isQuick ? 2 : 10 }));
  };
  const press = async () => {
    await app.role("grid", "Activity").waitForText(/GET \/api\/inspections/);
    await app.role("grid", "Activity").evaluate((grid) => grid.focus());
    return mapParallel(range(PRESSES), 1, () =>
      timeInput(app, "keydown", ACTIVITY, "ariaActiveDescendantElement", () =>
        app.press(Key.ArrowDown),
      ),
    );
  };
  const [samples] = await Promise.all([
    press().finally(() => {
      isOver = true;
    }),
    load(),
  ]);
  return ofPresses(`A key in the live activity list, under ${rate(median(rates))}`, samples, 200);
}
