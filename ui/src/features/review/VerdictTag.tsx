import type { ReactNode } from "react";
import type { Verdict } from "../../bindings";
import { Tag, type Tone } from "../../components/Tag";

const TAGS: Record<Verdict["kind"], { label: string; tone: Tone }> = {
  keep: { label: "Keep", tone: "ok" },
  narrow: { label: "Narrow", tone: "warn" },
  revoke: { label: "Revoke", tone: "bad" },
};

export function VerdictTag({ verdict }: { verdict: Verdict }): ReactNode {
  const { label, tone } = TAGS[verdict.kind];
  return <Tag tone={tone}>{label}</Tag>;
}
