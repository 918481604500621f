import type { ReactNode } from "react";
import type { InventoryRow } from "../../bindings";

/** A listed token's owner. Until its details are read, nobody can say that it has none. */
export function Owner({ row: { owner, details } }: { row: InventoryRow }): ReactNode {
  if (owner !== null) return <span title={owner}>{owner}</span>;
  return <span className="soft">{details === "read" ? "No owner" : "Not known yet"}</span>;
}
