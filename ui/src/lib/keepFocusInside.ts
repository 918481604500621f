/**
 * A ref callback for a dialog. When the focused control is removed or disabled, the browser sends
 * keys to the body, and Escape no longer reaches the dialog. This focuses the dialog instead.
 */
export function keepFocusInside(dialog: HTMLElement): () => void {
  let lastFocused = document.activeElement;
  const rememberFocus = (): void => {
    lastFocused = document.activeElement;
  };
  const observer = new MutationObserver(() => {
    const isUnusable = !lastFocused?.isConnected || lastFocused.matches(":disabled");
    const { activeElement, body } = document;
    if (isUnusable && (activeElement === body || activeElement === lastFocused)) dialog.focus();
  });
  dialog.addEventListener("focusin", rememberFocus);
  // A dialog under another is inert and cannot be focused, so check again when that ends.
  observer.observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["disabled", "inert"],
  });
  return () => {
    dialog.removeEventListener("focusin", rememberFocus);
    observer.disconnect();
  };
}
