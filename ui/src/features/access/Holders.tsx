import { type ReactNode, useMemo } from "react";
import type { InventoryRow, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { LastUsed } from "../../components/LastUsed";
import { Tag } from "../../components/Tag";
import { count, formatNumber } from "../../lib/format";
import { sortRows } from "../../lib/listing";
import { type Cell, changeListView, resetListView } from "../../state/listView";
import { showTab, showToken } from "../../state/navigation";
import { useHolders } from "../../state/tokenQueries";
import { Owner } from "../inventory/Owner";

/** The list shows the rest. */
const MOST_CARDS = 100;

interface HoldersProps {
  target: Target;
  rows: InventoryRow[];
  cell: Cell;
}

export function Holders({ target, rows, cell }: HoldersProps): ReactNode {
  const ids = useHolders(target, cell);
  const holders = useMemo(
    () =>
      sortRows(
        rows.filter(({ token }) => ids?.has(token.id)),
        { by: "name", direction: "ascending" },
      ),
    [rows, ids],
  );
  if (!ids) return null;

  function showInList(): void {
    resetListView();
    changeListView({ cell });
    showTab("tokens");
  }

  return (
    <>
      <h2 className="break">
        {holders.length > 0 ? count(holders.length, "token") : "No token"} may {cell.words}
      </h2>
      {holders.length > 0 && <Button onPress={showInList}>Show these in the list</Button>}
      <ul className="plain-list stack tight">
        {holders.slice(0, MOST_CARDS).map((row) => (
          <li key={row.token.id}>
            <Holder row={row} />
          </li>
        ))}
      </ul>
      {holders.length > MOST_CARDS && (
        <p className="soft">The list has the other {formatNumber(holders.length - MOST_CARDS)}.</p>
      )}
    </>
  );
}

function Holder({ row }: { row: InventoryRow }): ReactNode {
  const { token, standing } = row;
  // Full access, where it has that, is its first finding and the reason that it is here.
  const tag = token.isFullAccess ? "Full access" : standing.concerns[0]?.label;
  return (
    <button type="button" className="card access-holder" onClick={() => showToken(token.id)}>
      <span className="row">
        <b className="truncate grow" title={token.name}>
          {token.name}
        </b>
        {standing.isReplaced && <Tag tone="info">{standing.label}</Tag>}
        {tag && <Tag tone="warn">{tag}</Tag>}
      </span>
      <small className="truncate">
        <Owner row={row} /> · Last used: <LastUsed token={token} />
      </small>
    </button>
  );
}
