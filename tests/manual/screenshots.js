import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/paths.js";
import { saveConnections } from "../window/remote/steps.js";
import { inDays, openApp, permissions } from "../window/support/index.js";
import {
  closeReveal,
  copyToken,
  daysAgo,
  draftToken,
  openToken,
  RECOUNT_ACTIVITY,
  runSql,
} from "../window/support/steps.js";
import { openRecordings, startForwarding } from "../window/test-bench/recording-steps.js";
import { signInAndRead, startPlant, tokenOf } from "../window/watch/plant.js";

const IMAGES = join(root, "docs/images");
const TOKENS = [
  {
    name: "ERP sync",
    description: "Nightly two-way sync of inspections",
    expiresAt: inDays(84),
    grants: { inspections: "CRU", work_orders: "CRU", units: "R" },
  },
  { name: "Deploy pipeline", isFullAccess: true },
  { name: "Vibration gateway", expiresAt: inDays(5), grants: { sensor_reading: "CR" } },
  {
    name: "Monthly report",
    expiresAt: inDays(210),
    grants: { failure: "R", incident: "R", project: "R", unit: "R" },
  },
  { name: "Drawing importer", grants: { drawing: "CRUP" } },
  { name: "Contractor laptop", grants: { work_order: "RU" } },
];

/** Ages the tokens, and gives the first a day of calls. */
const HISTORY = `
  UPDATE api_tokens SET created_at = ${daysAgo(6)} - (id - 1) * 3456000,
    last_used_at = unixepoch() - CASE id WHEN 2 THEN 90000 WHEN 3 THEN 240 ELSE (id - 3) * 3000000 END;
  UPDATE api_tokens SET expires_at = ${daysAgo(60)} WHERE id = 5;
  UPDATE activity SET at = ${daysAgo(6)};
  WITH RECURSIVE minute(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM minute WHERE n < 1430)
  INSERT INTO activity (at, class, token_id, actor, method, path, status, resource, action, peer, duration_micros)
  SELECT ${daysAgo(1)} + n * 60, 1, 1, 'token', 'GET', '/api/inspections', 200, 'inspection', 'read', '127.0.0.1', 180
  FROM minute WHERE n % 60 < 25 + (n / 60 * 13) % 35;
  UPDATE tenant SET request_rows = (SELECT count(*) FROM activity WHERE class > 0);
  INSERT INTO usage SELECT 1, 'inspection', 'read', 1, count(*), min(at), max(at) FROM activity WHERE class > 0;
  ${RECOUNT_ACTIVITY}
`;

const RECORDED_CALLS = [
  "/api/components?unitId=1",
  "/api/components?unitId=2",
  "/api/inspections?page=1&pageSize=50",
  "/api/inspections?page=2&pageSize=50",
  "/api/inspections/412",
  "/api/units",
  "/api/work-orders?status=open",
  "/search?q=bearing",
];
const RECORDED_REPLY = {
  data: [
    { id: 1, name: "Unit 1", type: "FRANCIS", ratedPowerMw: 42.5, locationId: 1 },
    { id: 2, name: "Unit 2", type: "KAPLAN", ratedPowerMw: 18, locationId: 1 },
  ],
  meta: { pagination: { page: 1, pageSize: 25, pageCount: 1, total: 2 } },
};

async function seed(admin) {
  const tokens = [];
  for (const token of TOKENS) tokens.push(await admin.createToken(token));
  await admin.revokeToken(tokens.at(-1).id);
  return tokens[0];
}

const plant = await startPlant();

async function prepare(app) {
  await runSql(app.dataDir, HISTORY);
  saveConnections(
    app,
    { baseUrl: plant.url, environment: "Production" },
    { baseUrl: plant.url, environment: "Staging" },
  );
}

const tenants = ["acme-corp", "northwind-hydro"];
const app = await openApp({ tenants, seed, prepare, keyring: true });

async function take(name) {
  copyFileSync(await app.screenshot(name), join(IMAGES, `${name}.png`));
  console.log(`docs/images/${name}.png`);
}

try {
  mkdirSync(IMAGES, { recursive: true });
  const erp = (await app.admin()).as(app.seeded.token);
  await erp.send("POST", "/api/inspections", { title: "Turbine bearing" });
  await erp.send("PUT", "/api/inspections/1", { status: "completed" });
  await erp.send("POST", "/api/work-orders", { title: "Replace seal" });
  await erp.send("GET", "/api/components/7");
  await erp.send("GET", "/api/units");
  await app.restart();

  await openToken(app, "ERP sync");
  await app.role("region", "Calls").waitForText(/never used/);
  await take("tokens");

  await app.tab("Activity").click();
  await app.field("Token").choose("ERP sync");
  await app.button("Review and apply").waitFor();
  await app.row(/components\/7/).waitFor();
  await take("activity");

  await app.button("Review and apply").click();
  await app.checkbox("component read").click();
  await app.role("region", "Changes").waitForText(/Components/);
  await take("editor");
  await app.button(/^Save/).click();

  await draftToken(app, "Outage planner", "inspection read");
  await app.button("Create token").click();
  await copyToken(app);
  await app.button("Test it").click();
  await app.text("200 OK").waitFor();
  await take("reveal");
  await closeReveal(app);

  await app.tab("Tokens").click();
  await openToken(app, "Vibration gateway");
  await app.button("Rotate").click();
  await app.radio("90 d").click();
  await app.button("Rotate token").click();
  await copyToken(app);
  await closeReveal(app);
  await openToken(app, "Vibration gateway");
  await app.button("Revoke now").waitFor();
  await app.button("Dismiss").click();
  await take("rotation");

  await signInAndRead(app);
  await app.tab("Access").click();
  await app.button("2 tokens may delete work orders").click();
  await app.button("Show these in the list").waitFor();
  await take("access");

  await app.tab("History").click();
  tokenOf(plant, "Contractor portal").permissions = permissions({ work_order: "RUD" });
  tokenOf(plant, "Monthly report").lastUsedAt = inDays(0);
  tokenOf(plant, "Pilot dashboard").status = "REVOKED";
  await app.button("Refresh").click();
  await app.button("Put it back…").waitFor();
  await take("history");

  await app.tab("Review").click();
  await app.button("Start a review").click();
  await app.field("Reason").fill("The contract runs until spring");
  await take("review");

  await app.button("acme-corp").click();
  await openRecordings(app);
  await startForwarding(app, "Acme (Staging)");
  plant.intercept = ({ path }, proceed) =>
    path.startsWith("/api/admin") ? proceed() : { status: 200, body: RECORDED_REPLY };
  const admin = await app.admin();
  const { token } = await admin.createToken({ name: "Outage report", isFullAccess: true });
  for (const path of RECORDED_CALLS) await admin.as(token).data("GET", path);
  await app.row(/GET \/search/).waitFor();
  await app.row(/GET \/api\/units/).click();
  await app.role("region", "Recorded reply").waitFor();
  await take("recordings");
} finally {
  await app.close();
}
