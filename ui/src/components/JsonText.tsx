import type { ReactNode } from "react";

/** JSON in a box of its own, which can be focused and scrolled by keyboard. */
export function JsonText({ label, text }: { label: string; text: string }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: only a focused region scrolls by key
    <section className="json-text scroll" aria-label={label} tabIndex={0}>
      <pre>{text}</pre>
    </section>
  );
}
