import "./tokens.css";
import { KeyRound, SearchX } from "lucide-react";
import { memo, type ReactNode, useMemo } from "react";
import type { Inventory, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Empty, Loading } from "../../components/States";
import { lazy } from "../../lib/lazy";
import { FILTERS, searchRows, sortRows } from "../../lib/listing";
import { resetListView, useListView } from "../../state/listView";
import { usePlace } from "../../state/navigation";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { useHolders } from "../../state/tokenQueries";
import { BulkBar } from "../bulk/BulkBar";
import { WithTokens } from "../inventory/WithTokens";
import { ListToolbar } from "./ListToolbar";
import { TokenTable } from "./TokenTable";

const DetailsPanel = memo(lazy(() => import("./DetailsPanel")));

export function TokensTab({ target }: { target: Target }): ReactNode {
  return (
    <WithTokens target={target}>
      {(inventory) =>
        inventory.rows.length > 0 ? (
          <TokenList target={target} inventory={inventory} />
        ) : (
          <NoTokens target={target} />
        )
      }
    </WithTokens>
  );
}

function TokenList({ target, inventory }: { target: Target; inventory: Inventory }): ReactNode {
  const { rows, attention } = inventory;
  const { tokenId } = usePlace();
  const { search, filter, finding, cell, sort, checked } = useListView();
  const holders = useHolders(target, cell);
  const sorted = useMemo(() => sortRows(rows, sort), [rows, sort]);
  const found = useMemo(
    () => searchRows(cell ? sorted.filter((row) => holders?.has(row.token.id)) : sorted, search),
    [sorted, search, cell, holders],
  );
  const shown = useMemo(() => {
    const kept = found.filter(FILTERS[filter].keeps);
    if (finding === null) return kept;
    return kept.filter((row) => row.standing.concerns.some(({ label }) => label === finding));
  }, [found, filter, finding]);
  const isAllClear = filter === "attention" && attention.count === 0;
  const allClear = attention.unknown > 0 ? "Nothing found so far" : "Nothing needs attention";
  // Bulk actions skip ticked rows that the search or filter hides.
  const checkedRows = useMemo(
    () => (checked.size > 0 ? shown.filter((row) => checked.has(row.token.id)) : []),
    [shown, checked],
  );
  const selected = useMemo(() => rows.find((row) => row.token.id === tokenId), [rows, tokenId]);

  return (
    <>
      {/* The toolbar spans the details too. Beside them it would wrap, and push the list down. */}
      <ListToolbar target={target} inventory={inventory} found={found} />
      <div className="split">
        <div className="pane">
          {shown.length > 0 ? (
            <TokenTable target={target} rows={shown} checkedCount={checkedRows.length} />
          ) : cell && !holders ? (
            <Loading label="Loading" />
          ) : (
            <Empty
              icon={<SearchX />}
              title={isAllClear ? allClear : "No token matches"}
              action={<Button onPress={resetListView}>Show all tokens</Button>}
            />
          )}
          <BulkBar target={target} rows={checkedRows} />
        </div>
        {selected && (
          <aside className="side-panel stack" aria-label="Token details">
            <DetailsPanel key={selected.token.id} target={target} row={selected} />
          </aside>
        )}
      </div>
    </>
  );
}

function NoTokens({ target }: { target: Target }): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  return (
    <Empty
      icon={<KeyRound />}
      title="No tokens yet"
      action={
        !isReadOnly && (
          <Button onPress={() => openEditor({ target })}>Create the first token</Button>
        )
      }
    >
      Give each integration a token of its own, with only the permissions that it needs.
    </Empty>
  );
}
