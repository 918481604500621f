import { flushSync } from "react-dom";
import { showDialog } from "../components/dialogs";
import { NEW_TOKEN_ID, SEARCH_ID } from "../lib/elementIds";
import { keyName } from "../lib/keys";
import { lazy } from "../lib/lazy";
import { isEditing } from "../state/editorSession";
import { currentPlace, showTab } from "../state/navigation";
import { refreshTarget } from "../state/queries";
import { IS_MAC, isTextField } from "./browserKeys";

const Switcher = lazy(() => import("./Switcher"));
const ShortcutsDialog = lazy(() => import("./ShortcutsDialog"));

const MODIFIER = IS_MAC ? "⌘" : "Ctrl";

/** A key that starts with `+` is pressed with Ctrl, or ⌘ on a Mac. */
const SHORTCUTS: { label: string; keys: string[]; run: () => void }[] = [
  { label: "Search", keys: ["+F", "/"], run: focusSearch },
  { label: "New token", keys: ["+N"], run: () => document.getElementById(NEW_TOKEN_ID)?.click() },
  { label: "Switch tenant or connection", keys: ["+K"], run: showSwitcher },
  { label: "Refresh", keys: ["+R", "F5"], run: refresh },
  { label: "Show these shortcuts", keys: ["?"], run: showShortcuts },
];

export function showShortcuts(): void {
  void showDialog((close) => (
    <ShortcutsDialog anywhere={SHORTCUTS} modifier={MODIFIER} onClose={close} />
  ));
}

export function listenForShortcuts(): void {
  window.addEventListener("keydown", onKeyDown, { capture: true });
}

function onKeyDown(event: KeyboardEvent): void {
  const isChord = IS_MAC ? event.metaKey : event.ctrlKey;
  if (event.altKey || (!isChord && event.key.length === 1 && isTextField(event.target))) return;
  const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(keyName(event, IS_MAC)));
  if (!shortcut) return;
  event.preventDefault();
  if (!event.repeat && !document.querySelector(".veil, .popover")) shortcut.run();
}

function focusSearch(): void {
  if (!isEditing()) flushSync(() => showTab("tokens"));
  const field = document.getElementById(SEARCH_ID);
  if (field instanceof HTMLInputElement) {
    field.focus();
    field.select();
  }
}

function showSwitcher(): void {
  void showDialog((close) => <Switcher onClose={close} />);
}

function refresh(): void {
  const { target } = currentPlace();
  if (target) void refreshTarget(target);
}
