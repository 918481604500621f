import { isBrowserKey } from "../lib/keys";

export const IS_MAC = navigator.userAgent.includes("Macintosh");

const BACK_AND_FORWARD_BUTTONS = [3, 4];

/** Stops the webview from acting as a browser: a reload would drop an open form. */
export function switchBrowserOff(): void {
  const first = { capture: true };
  addEventListener(
    "keydown",
    (event) => isBrowserKey(event, IS_MAC) && event.preventDefault(),
    first,
  );
  addEventListener(
    "mouseup",
    (event) => BACK_AND_FORWARD_BUTTONS.includes(event.button) && event.preventDefault(),
    first,
  );
  // Outside a text field or selected text, the menu offers Reload and Print.
  addEventListener("contextmenu", (event) => {
    if (!isTextField(event.target) && !isSelected(event.target)) event.preventDefault();
  });
}

function isSelected(target: EventTarget | null): boolean {
  const selection = getSelection();
  return (
    target instanceof Node &&
    selection?.isCollapsed === false &&
    selection.containsNode(target, true)
  );
}

export function isTextField(target: EventTarget | null): boolean {
  return (
    target instanceof Element &&
    target.matches("textarea, [contenteditable], input:not([type=checkbox], [type=radio])")
  );
}
