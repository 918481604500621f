import type { ReactNode } from "react";
import type { Reliance } from "../../bindings";
import { count } from "../../lib/format";

/** What a token's calls relied on that works here, although TGM does not document it. */
export function Undocumented({ reliances }: { reliances: readonly Reliance[] }): ReactNode {
  if (reliances.length === 0) {
    return <p className="soft">Its calls relied on nothing that TGM leaves undocumented.</p>;
  }
  return (
    <ul className="plain-list stack tight">
      {reliances.map((reliance) => (
        <li key={reliance.behaviour} className="reliance">
          <span>
            <b>{reliance.title}</b>, {count(reliance.count, "call")}
          </span>
          <small>{reliance.explanation}</small>
          <small className="truncate mono" title={`The last: ${reliance.lastCall}`}>
            {reliance.lastCall}
          </small>
        </li>
      ))}
    </ul>
  );
}
