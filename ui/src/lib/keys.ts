type KeyPress = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey">;

/** Reload, print, find, save, open, view source, history and downloads. */
const BROWSER_CHORDS = new Set("RPFGSOUHJ");
const BROWSER_KEYS = /^(F3|F5|F7|Browser\w+)$/;

/**
 * The key's name in capitals, after a `+` if Ctrl, or ⌘ on a Mac, is down. On a layout such as
 * Russian, a chord is named after the Latin letter in that key's place, as browsers do.
 */
export function keyName(press: KeyPress, isMac: boolean): string {
  const isChord = isMac ? press.metaKey : press.ctrlKey;
  if (!isChord) return press.key.toUpperCase();
  const isAscii = /^[ -~]$/.test(press.key);
  const letter = isAscii ? undefined : press.code.match(/^Key(.)$/)?.[1];
  return `+${letter ?? press.key.toUpperCase()}`;
}

/** Whether a browser would act on this, by reloading, leaving or printing the page, say. */
export function isBrowserKey(press: KeyPress, isMac: boolean): boolean {
  if (BROWSER_KEYS.test(press.key) || BROWSER_KEYS.test(press.code)) return true;
  // AltGr arrives as Ctrl+Alt, and on a Mac, Option with an arrow moves by words.
  if (press.altKey) return !isMac && !press.ctrlKey && /^(Arrow(Left|Right)|Home)$/.test(press.key);
  const name = keyName(press, isMac);
  if (!name.startsWith("+")) return false;
  // ⌘H hides the app.
  if (isMac && name === "+H") return false;
  return BROWSER_CHORDS.has(name.slice(1));
}
