import { inDays, permissions } from "../../support/api.js";
import { MockServer } from "../remote/mock-server.js";
import { saveConnections, signIn } from "../remote/steps.js";

/** Name, owner, description, grants, and the days from now of its creation, last use and expiry. */
const TOKENS = [
  ["ERP sync", "ERP team", "Nightly sync", { work_order: "CRUD", unit: "R" }, -200, -1, 80],
  ["Contractor portal", "Procurement", "Job sheets", { work_order: "RU" }, -90, -2, 120],
  ["Deploy pipeline", null, "Releases", null, -400, -3, 200],
  ["Vibration gateway", "Controls", "Turbine hall", { sensor_reading: "CR" }, -85, -1, 5],
  ["Pilot dashboard", null, "Trial", { inspection: "R" }, -60, null, 100],
  ["Monthly report", "Finance", "Costs", { failure: "R", unit: "R" }, -500, -150, 210],
];

/** A server with six active tokens, whose list leaves out all that the vendor's does. */
export async function startPlant() {
  const plant = await MockServer.start();
  plant.resourceNames = ["inspection", "work_order", "unit", "failure", "sensor_reading"];
  for (const [name, owner, text, grants, created, used, expires] of TOKENS) {
    plant.add({
      name,
      description: owner ? `${text}\nOwner: ${owner}` : text,
      isFullAccess: grants === null,
      permissions: permissions(grants ?? {}),
      createdAt: inDays(created),
      lastUsedAt: used && inDays(used),
      expiresAt: inDays(expires),
    });
  }
  return plant;
}

export const tokenOf = (server, name) => server.tokens.find((token) => token.name === name);

export const connectTo = (server) => (app) =>
  saveConnections(app, { baseUrl: server.url, environment: "Production" });

export const openConnection = (app) => app.button(/^Acme Production/).click();

export const detailsBar = (app) => app.role("region", "Details");

/** Signs in, and waits until every token's details are read. */
export async function signInAndRead(app) {
  await signIn(app, /^Acme Production/);
  await app.role("grid", "Tokens").waitFor();
  await detailsBar(app).waitForGone();
}
