import type { ReactNode } from "react";
import type { HistoryEntry } from "../../bindings";
import { ChangeLine } from "../../components/ChangeList";
import { Tag } from "../../components/Tag";
import { exactTime, interval } from "../../lib/format";

interface CellProps {
  entry: HistoryEntry;
}

export function exactInterval({ from, until }: HistoryEntry): string {
  return from === null || exactTime(from) === exactTime(until)
    ? exactTime(until)
    : `Between ${exactTime(from)} and ${exactTime(until)}`;
}

export function When({ entry }: CellProps): ReactNode {
  return (
    <span className="soft history-lines" title={exactInterval(entry)}>
      {interval(entry.from, entry.until, Date.now())}
    </span>
  );
}

export function What({ entry: { changes, note } }: CellProps): ReactNode {
  return (
    <span className="history-lines">
      <ChangeLine changes={changes} />
      {changes.length === 0 ? note : note && <span className="soft"> ({note})</span>}
    </span>
  );
}

export function By({ entry: { origin, by, alert } }: CellProps): ReactNode {
  return origin === "here" ? (
    <span className="soft history-lines" title={by}>
      {by}
    </span>
  ) : (
    <Tag tone={alert ? "warn" : "neutral"}>{by}</Tag>
  );
}
