import { RefreshCw, X } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import type { Inventory, InventoryRow, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { SearchField } from "../../components/Fields";
import { RelativeTime } from "../../components/RelativeTime";
import { ToggleButton } from "../../components/ToggleButton";
import { SEARCH_ID } from "../../lib/elementIds";
import { formatNumber } from "../../lib/format";
import { countFindings, FILTERS, type Filter } from "../../lib/listing";
import { changeListView, useListView } from "../../state/listView";
import { refreshTarget } from "../../state/queries";
import { useTokens } from "../../state/tokenQueries";

const ALWAYS_OFFERED: Filter[] = ["all", "active", "attention"];

function isOffered(id: Filter, rows: readonly InventoryRow[]): boolean {
  // Where nobody names owners, that filter would only repeat Active.
  if (id === "unowned" && rows.every(({ owner }) => owner === null)) return false;
  return ALWAYS_OFFERED.includes(id) || rows.some(FILTERS[id].keeps);
}

interface ListToolbarProps {
  target: Target;
  inventory: Inventory;
  /** The rows that match the search. */
  found: readonly InventoryRow[];
}

export function ListToolbar({ target, inventory, found }: ListToolbarProps): ReactNode {
  const { rows, attention, seenAt } = inventory;
  const { search, filter, cell } = useListView();
  const offered = useMemo(
    () => (Object.keys(FILTERS) as Filter[]).filter((id) => id === filter || isOffered(id, rows)),
    [rows, filter],
  );
  return (
    <div className="toolbar row wrap pad">
      <div className="row list-search">
        <SearchField
          id={SEARCH_ID}
          label="Search name, preview or resource"
          placeholder="Search name, owner, preview or resource"
          value={search}
          onChange={(text) => changeListView({ search: text })}
        />
        {target.kind === "remote" && <RefreshControls target={target} seenAt={seenAt} />}
      </div>
      <fieldset className="row wrap list-filters" aria-label="Filter by status">
        {offered.map((id) => (
          <ToggleButton
            key={id}
            isSelected={id === filter}
            onChange={() => changeListView({ filter: id, finding: null })}
          >
            {FILTERS[id].label}{" "}
            <span className="filter-count">
              {formatNumber(found.filter(FILTERS[id].keeps).length)}
              {id === "attention" && attention.unknown > 0 && "+"}
            </span>
          </ToggleButton>
        ))}
      </fieldset>
      {filter === "attention" && <FindingFilters found={found} />}
      {cell && (
        <div className="row list-narrowing">
          <Button icon={<X />} onPress={() => changeListView({ cell: null })}>
            {`Only those that may ${cell.words}`}
          </Button>
        </div>
      )}
    </div>
  );
}

function FindingFilters({ found }: Pick<ListToolbarProps, "found">): ReactNode {
  const { finding } = useListView();
  const counts = countFindings(found);
  if (finding !== null && !counts.has(finding)) counts.set(finding, 0);
  if (counts.size === 0) return null;
  return (
    <fieldset className="row wrap list-filters list-narrowing" aria-label="Filter by finding">
      {[...counts].map(([label, tokens]) => (
        <ToggleButton
          key={label}
          isSelected={label === finding}
          onChange={(isOn) => changeListView({ finding: isOn ? label : null })}
        >
          {label} <span className="filter-count">{formatNumber(tokens)}</span>
        </ToggleButton>
      ))}
    </fieldset>
  );
}

/**
 * The Refresh button and the list's age, for remote servers, whose lists are reloaded less often.
 */
function RefreshControls({ target, seenAt }: { target: Target; seenAt: string }): ReactNode {
  const { isFetching } = useTokens(target);
  return (
    <>
      <Button
        variant="quiet"
        icon={<RefreshCw />}
        aria-label="Refresh"
        isPending={isFetching}
        onPress={() => refreshTarget(target)}
      />
      <small className="list-age">
        Loaded <RelativeTime time={seenAt} />
      </small>
    </>
  );
}
