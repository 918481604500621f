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

/** The same on one line. */
export function ChangeLine({ changes }: { changes: readonly Change[] }): ReactNode {
  return changes.map(({ kind, text }, index) => (
    <span key={kind + text} className={CHANGE_STYLES[kind].className}>
      {index > 0 && <span className="soft"> · </span>}
      {kind === "altered" ? text : `${CHANGE_STYLES[kind].sign}\u00a0${text}`}
    </span>
  ));
}
