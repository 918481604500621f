import type { ReactNode } from "react";

export type Tone = "neutral" | "info" | "ok" | "warn" | "bad";

export function Tag({
  tone = "neutral",
  title,
  children,
}: {
  tone?: Tone;
  title?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <span className={`tag tone-${tone}`} title={title}>
      {children}
    </span>
  );
}
