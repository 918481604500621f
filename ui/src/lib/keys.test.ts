import { expect, test } from "vitest";
import { isBrowserKey, keyName } from "./keys";

function press(key: string, code: string, held = ""): Parameters<typeof keyName>[0] {
  const has = (name: string): boolean => held.includes(name);
  return { key, code, ctrlKey: has("ctrl"), metaKey: has("meta"), altKey: has("alt") };
}

test.each([
  ["F5", "F5", ""],
  ["F5", "F5", "ctrl"],
  ["R", "KeyR", "ctrl shift"],
  ["к", "KeyR", "ctrl"],
  ["ρ", "KeyR", "ctrl"],
  ["Process", "KeyR", "ctrl"],
  ["r", "KeyO", "ctrl"],
  ["з", "KeyP", "ctrl"],
  ["ArrowLeft", "ArrowLeft", "alt"],
  ["BrowserBack", "BrowserBack", ""],
  ["BrowserRefresh", "", ""],
])("%s on %s with [%s] belongs to the browser", (key, code, held) => {
  expect(isBrowserKey(press(key, code, held), false)).toBe(true);
});

test.each([
  ["r", "KeyR", ""],
  ["+", "Equal", ""],
  ["с", "KeyC", "ctrl"],
  ["v", "KeyV", "ctrl"],
  ["ś", "KeyS", "ctrl alt"],
  ["ArrowLeft", "ArrowLeft", "ctrl"],
])("%s on %s with [%s] is left for typing", (key, code, held) => {
  expect(isBrowserKey(press(key, code, held), false)).toBe(false);
});

test("a Mac reloads with ⌘, and keeps its own keys", () => {
  expect(isBrowserKey(press("r", "KeyR", "meta"), true)).toBe(true);
  expect(isBrowserKey(press("h", "KeyH", "meta"), true)).toBe(false);
  expect(isBrowserKey(press("p", "KeyP", "ctrl"), true)).toBe(false);
  expect(isBrowserKey(press("ArrowLeft", "ArrowLeft", "alt"), true)).toBe(false);
});

test("a chord follows a Latin layout's letters, and the key's place on any other", () => {
  expect(keyName(press("n", "KeyL", "ctrl"), false)).toBe("+N");
  expect(keyName(press("т", "KeyN", "ctrl"), false)).toBe("+N");
  expect(keyName(press("т", "KeyN"), false)).toBe("Т");
});
