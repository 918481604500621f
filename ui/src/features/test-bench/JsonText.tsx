import type { ReactNode } from "react";

/** Text that scrolls by itself, with the keyboard too. */
export function JsonText({ label, text }: { label: string; text: string }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: only a focused region scrolls by key
    <section className="json-text scroll" aria-label={label} tabIndex={0}>
      <pre>{text}</pre>
    </section>
  );
}
