import type { ReactNode } from "react";
import type { Change, ChangeKind } from "../bindings";

const CHANGE_STYLES: Record<ChangeKind, { sign: string; className?: string }> = {
  added: { sign: "+", className: "text-ok" },
  removed: { sign: "−", className: "text-bad" },
  altered: { sign: "•" },
};

export function ChangeList({ changes }: { changes: readonly Change[] }): ReactNode {
  return (
    <ul className="plain-list break">
      {changes.map(({ kind, text }) => (
        <li
          key={kind + text}
          className={CHANGE_STYLES[kind].className}
        >{`${CHANGE_STYLES[kind].sign} ${text}`}</li>
      ))}
    </ul>
  );
}
