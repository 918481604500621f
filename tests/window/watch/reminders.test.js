import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ICAL from "ical.js";
import { saveConnections } from "../remote/steps.js";
import { eventually, inDays, windowTest } from "../support/index.js";
import { chooseFromMenu } from "../support/steps.js";
import { openConnection, signInAndRead, startPlant, tokenOf } from "./plant.js";

const plant = await startPlant();
const HOSTILE = "<b>Gate</b>; A,B & C\nEND:VEVENT";
const gateway = Object.assign(tokenOf(plant, "Vibration gateway"), { name: HOSTILE });
tokenOf(plant, "ERP sync").expiresAt = inDays(1);
plant.add({ name: `ERP sync (rotated ${inDays(0).slice(0, 10)})`, createdAt: inDays(0) });

const prepare = (app) =>
  saveConnections(
    app,
    { baseUrl: plant.url, environment: "Production" },
    { name: "Spare", baseUrl: plant.url },
  );

windowTest("reminders", { prepare, keyring: true }, async (app) => {
  const stored = () => JSON.parse(readFileSync(join(app.dataDir, "reminders.json"), "utf8"));

  async function exportEvents(name) {
    const file = join(app.desktop.home, name);
    await chooseFromMenu(app, "Import or export", /^Export expiries/);
    await app.chooseFile(file);
    await app.text(`Saved ${file}`).waitFor();
    const calendar = new ICAL.Component(ICAL.parse(readFileSync(file, "utf8")));
    return calendar.getAllSubcomponents("vevent").map((event) => new ICAL.Event(event));
  }

  await app.step("a launch puts up one digest, in which a name stays text", async () => {
    await signInAndRead(app);
    await app.quit();
    await app.desktop.startNotifications();
    await app.launch();
    const [digest, ...others] = await eventually(async () => {
      const shown = await app.desktop.notifications();
      assert.notDeepEqual(shown, []);
      return shown;
    });
    assert.deepEqual(others, []);
    const [acme, spare] = digest.body.split("\n");
    assert.match(acme, /“&lt;b&gt;Gate&lt;\/b&gt;; A,B &amp; C.+END:VEVENT” expires on \d+ \w+\.$/);
    assert.match(spare, /^Spare.*could not be checked \(not signed in\)/);
  });

  await app.step("they can be switched off", async () => {
    await app.button("Reminders").click();
    await app.role("switch", "Show a daily notification").click();
    await eventually(() => assert.equal(stored().isOff, true));
    await app.assertAccessible();
    await app.screenshot("reminders");
    await app.button("Close").click();
  });

  await app.step("another parser reads the calendar, whose ids outlast a change", async () => {
    await openConnection(app);
    const events = await exportEvents("first.ics");
    assert.equal(new Set(events.map(({ uid }) => uid)).size, 6);
    assert.ok(!events.some(({ summary }) => summary.includes("ERP sync on")));
    const event = events.find(({ summary }) => /<b>Gate<\/b>; A,B & C.+END:VEVENT/.test(summary));
    assert.equal(event.startDate.toUnixTime(), Math.floor(Date.parse(gateway.expiresAt) / 1000));
    const alarms = event.component.getAllSubcomponents("valarm");
    const days = alarms.map((alarm) => alarm.getFirstPropertyValue("trigger").toSeconds() / 86_400);
    assert.deepEqual(days, [-30, -7]);

    Object.assign(gateway, { name: "Gateway", expiresAt: "2098-01-01T00:00:00Z" });
    const moved = (await exportEvents("second.ics")).find(({ uid }) => uid === event.uid);
    assert.equal(moved.startDate.toString(), gateway.expiresAt);
  });
});
