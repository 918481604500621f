import assert from "node:assert/strict";
import { join } from "node:path";
import { run } from "../../support/process.js";
import { TENANT } from "../../support/tgmctl.js";
import { eventually } from "../../support/wait.js";

export const TOKEN_VALUE = /^tgm_[a-z0-9]{64}$/;

export const details = (app) => app.role("complementary", "Token details");
export const revealOf = (app) => app.dialog(/ is ready$/);

/** Fills in a new token, and stops before Create token. */
export async function draftToken(app, name, ...cells) {
  await app.button("New token").click();
  await app.field("Name").fill(name);
  for (const cell of cells) await app.checkbox(cell).click();
}

/** Presses Copy token in the open reveal, and returns what another program can then paste. */
export async function copyToken(app) {
  await app.button("Copy token").click();
  await revealOf(app).waitForText(/Copied\./);
  return app.clipboard();
}

export async function closeReveal(app) {
  await app.button("Done").click();
  await revealOf(app).waitForGone();
}

export async function openToken(app, name) {
  await app.role("grid", "Tokens").text(name).click();
  await details(app).role("heading", name).waitFor();
}

export async function editToken(app, name) {
  await openToken(app, name);
  await app.button("Edit").click();
  await app.field("Name").waitFor();
}

export async function chooseFromMenu(app, menu, item) {
  await app.button(menu).click();
  await eventually(async () => assert.ok(await app.menuItem(item).isEnabled()));
  await app.menuItem(item).click();
}

export function listedNames(app) {
  return app.browser.execute(() =>
    [...document.querySelectorAll("td.token-name b")].map((name) => name.textContent),
  );
}

export function assertListed(app, names) {
  return eventually(async () => assert.deepEqual(await listedNames(app), names));
}

/** Scrolls a table well past its first rows. */
export function scrollDown(table) {
  return table.evaluate((element) => element.closest(".table-scroll").scrollTo({ top: 400 }));
}

/** Runs in the page. Names what pokes out of the window, or makes its container scroll sideways. */
export function findOverflow() {
  const describe = (element) => element.outerHTML.slice(0, 120);
  const scrollers = [...document.querySelectorAll("body *")].filter(
    (element) =>
      getComputedStyle(element).overflowX === "auto" && element.scrollWidth > element.clientWidth,
  );
  const outside = [...document.querySelectorAll("button, input, h1, h2, .modal")].filter(
    (element) => element.getBoundingClientRect().right > innerWidth + 0.5,
  );
  const tooTall = [
    ...document.querySelectorAll(".modal, .dialog-footer, .editor-footer, .server-card"),
  ].filter((element) => element.getBoundingClientRect().bottom > innerHeight + 0.5);
  return [...scrollers, ...outside, ...tooTall].map(describe);
}

/** Asserts that no select, heading or sidebar name is too narrow for its text. */
export async function assertLabelsFit(app) {
  const findClipped = () => {
    const isClipped = (element) => {
      if (element.scrollWidth > element.clientWidth) return true;
      if (!element.matches("select")) return element.scrollHeight > element.clientHeight;
      const { font, paddingLeft, paddingRight } = getComputedStyle(element);
      const canvas = Object.assign(document.createElement("canvas").getContext("2d"), { font });
      const room = element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
      return canvas.measureText(element.selectedOptions[0].text).width > room + 1;
    };
    return [...document.querySelectorAll("select, h1, .sidebar-link > span")]
      .filter((element) => element.clientWidth > 0 && isClipped(element))
      .map((element) => element.selectedOptions?.[0].text ?? element.textContent);
  };
  assert.deepEqual(await app.browser.execute(findClipped), []);
}

export function assertFocused(locator) {
  return eventually(async () => assert.ok(await locator.isFocused(), `${locator} is not focused`));
}

/** Waits for the text that a screen reader gives with a field: its error, or else its hint. */
export function assertBeside(field, pattern) {
  const describe = (element) =>
    document.getElementById(element.getAttribute("aria-describedby"))?.textContent ?? "";
  return eventually(async () => assert.match(await field.evaluate(describe), pattern));
}

/** Presses the window's close button. */
export function askToClose(app) {
  return app.driver.askToClose();
}

/** What a token grants, as `{ unit: "CR" }`. */
export function grantsOf(token) {
  return Object.fromEntries(
    token.permissionsSummary
      .split(", ")
      .filter(Boolean)
      .map((entry) => entry.split(": ")),
  );
}

export function tenantFile(dataDir, tenant = TENANT) {
  return join(dataDir, "tenants", `${tenant}.db`);
}

/** Runs SQL on a tenant's file, to set up old data that no API can. No server may have it open. */
export function runSql(dataDir, sql) {
  const script =
    "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.executescript(sys.argv[2]); db.close()";
  return run("python3", ["-c", script, tenantFile(dataDir), sql]);
}

/** SQL to run after activity rows were added or moved in time. */
export const RECOUNT_ACTIVITY = `
  DELETE FROM tallies;
  WITH span(size) AS (VALUES (1), (60), (3600)), scope(is_token) AS (VALUES (0), (1))
  INSERT INTO tallies SELECT token_id * is_token, size, at - at % size, class, count(*)
  FROM activity, span, scope GROUP BY 1, 2, 3, 4;
`;

export function daysAgo(days) {
  return Math.floor(Date.now() / 1000) - days * 86_400;
}
