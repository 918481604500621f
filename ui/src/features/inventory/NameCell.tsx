import "./inventory.css";
import { History, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { HistoryEntry, InventoryRow } from "../../bindings";

interface NameCellProps {
  row: InventoryRow;
  /** All that stand out in the connection's history. */
  alerts: readonly HistoryEntry[];
}

export function NameCell({ row: { token, standing }, alerts }: NameCellProps): ReactNode {
  const own = alerts.filter(({ tokenId }) => tokenId === token.id);
  return (
    <>
      <div className="token-title">
        <b className="truncate" title={token.name}>
          {token.name}
        </b>
        <Mark label="Needs attention" reasons={standing.concerns.map(({ reason }) => reason)}>
          <TriangleAlert />
        </Mark>
        <Mark label="Stands out in History" reasons={own.map(({ alert }) => alert?.headline)}>
          <History />
        </Mark>
      </div>
      <code className="soft">{token.tokenPreview}</code>
    </>
  );
}

interface MarkProps {
  label: string;
  reasons: (string | undefined)[];
  children: ReactNode;
}

function Mark({ label, reasons, children }: MarkProps): ReactNode {
  if (reasons.length === 0) return null;
  return (
    <span className="text-warn" role="img" aria-label={label} title={reasons.join("\n")}>
      {children}
    </span>
  );
}
