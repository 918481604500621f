import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Key } from "webdriverio";
import { eventually } from "../../support/wait.js";

const QUERIES = readFileSync(
  createRequire(import.meta.url).resolve(
    "@testing-library/dom/dist/@testing-library/dom.umd.min.js",
  ),
  "utf8",
);

/** Runs in the page. Follows the steps, and returns the elements that the last one finds. */
function findInPage(steps) {
  const dom = window.TestingLibraryDom;
  if (!dom) return null;
  const find = (scope, { by, role, exact, pattern, flags }) => {
    const name = pattern ? new RegExp(pattern, flags) : (exact ?? undefined);
    if (by === "role") return dom.queryAllByRole(scope, role, { name });
    if (by === "text") return dom.queryAllByText(scope, name);
    return dom.queryAllByLabelText(scope, name, { selector: "input, textarea, select" });
  };
  const reachable = (element) => !element.closest("[inert]") && !dom.isInaccessible(element);
  return steps.reduce(
    (scopes, step) => [...new Set(scopes.flatMap((scope) => find(scope, step)))].filter(reachable),
    [document.body],
  );
}

/** Runs in the page. A styled checkbox hides its input, and a person clicks its label instead. */
function clickTarget(element) {
  const isBox = element.matches("[type=checkbox], [type=radio]");
  const label = isBox && element.closest("label");
  // WebKit cannot click a table row, only a cell. The second is past any checkbox.
  const target = label || element.cells?.[1] || element;
  target.scrollIntoView({ block: "nearest", inline: "nearest" });
  return target;
}

/**
 * Finds things as a screen reader names them. A name is a whole string or a RegExp, and what lies
 * behind an open dialog or menu is out of reach.
 */
export class Scope {
  constructor(driver, steps = []) {
    this.driver = driver;
    this.steps = steps;
  }

  #step(by, role, name) {
    const match =
      name instanceof RegExp ? { pattern: name.source, flags: name.flags } : { exact: name };
    const label = `${role ?? by} ${name ?? ""}`.trim();
    return new Locator(this.driver, [...this.steps, { by, role, label, ...match }]);
  }

  role(role, name) {
    return this.#step("role", role, name);
  }

  /** An input, text area or select, by its label. */
  field(label) {
    return this.#step("label", undefined, label);
  }

  /** An element whose own text matches. */
  text(text) {
    return this.#step("text", undefined, text);
  }

  button(name) {
    return this.role("button", name);
  }

  checkbox(name) {
    return this.role("checkbox", name);
  }

  radio(name) {
    return this.role("radio", name);
  }

  tab(name) {
    return this.role("tab", name);
  }

  row(name) {
    return this.role("row", name);
  }

  option(name) {
    return this.role("option", name);
  }

  menuItem(name) {
    return this.role("menuitem", name);
  }

  dialog(name) {
    return this.role("dialog", name);
  }

  alertDialog(name) {
    return this.role("alertdialog", name);
  }
}

/** Looks its element up afresh for each action, and waits until the action is possible. */
class Locator extends Scope {
  toString() {
    return this.steps.map((step) => step.label).join(" > ");
  }

  async #all() {
    const { browser } = this.driver;
    const found = await browser.execute(findInPage, this.steps);
    if (found) return found;
    await browser.executeScript(QUERIES, []);
    return this.#all();
  }

  /** Applies `action` to the first match, again if the page redraws under it. */
  #act(action) {
    return eventually(async () => {
      const [reference] = await this.#all();
      assert.ok(reference, `the window shows no ${this}`);
      return action(await this.driver.browser.$(reference));
    });
  }

  /** Runs `script(element, ...args)` in the page. */
  evaluate(script, ...args) {
    return this.#act((element) => this.driver.browser.execute(script, element, ...args));
  }

  /** How many match right now, without waiting. */
  async count() {
    return (await this.#all()).length;
  }

  /** The text of each match right now, without waiting. */
  async contents() {
    const read = (...elements) => elements.map((element) => element.innerText);
    return this.driver.browser.execute(read, ...(await this.#all()));
  }

  async waitFor() {
    await this.#act(() => {});
  }

  async waitForGone() {
    await eventually(async () => assert.equal(await this.count(), 0, `${this} is still shown`));
  }

  async waitForText(pattern) {
    await eventually(async () => assert.match(await this.content(), pattern));
  }

  async click() {
    const { browser } = this.driver;
    await this.#act(async (element) => {
      assert.ok(await this.isEnabled(), `${this} is disabled`);
      const target = await browser.$(await browser.execute(clickTarget, element));
      await browser.elementClick(target.elementId);
    });
  }

  async hover() {
    await this.#act((element) => element.moveTo());
  }

  /** Replaces the field's text by typing. */
  async fill(text) {
    const { browser } = this.driver;
    await this.click();
    await this.driver.press(Key.Control, "a");
    if (text === "") await this.driver.press(Key.Backspace);
    else await this.#act((element) => browser.elementSendKeys(element.elementId, text));
  }

  /** Replaces the field's text through the clipboard: for long text, and what no key types. */
  async paste(text) {
    await this.driver.desktop.setClipboard(text);
    await this.click();
    await this.driver.press(Key.Control, "a");
    await this.driver.press(Key.Control, "v");
    await eventually(async () => assert.notEqual(await this.value(), ""));
  }

  /** Picks an option of this select. */
  async choose(option) {
    await this.option(option).click();
  }

  content() {
    return this.evaluate((element) => element.innerText);
  }

  value() {
    return this.evaluate((element) => element.value);
  }

  attribute(name) {
    return this.evaluate((element, key) => element.getAttribute(key), name);
  }

  isChecked() {
    return this.evaluate((element) => element.matches(":checked, [aria-checked=true]"));
  }

  isEnabled() {
    return this.evaluate((element) => !element.matches(":disabled, [aria-disabled=true]"));
  }

  isFocused() {
    return this.evaluate((element) => element === document.activeElement);
  }
}
