import { RefreshCw } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import type { InventoryRow, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { SearchField } from "../../components/Fields";
import { RelativeTime } from "../../components/RelativeTime";
import { ToggleButton } from "../../components/ToggleButton";
import { SEARCH_ID } from "../../lib/elementIds";
import { formatNumber } from "../../lib/format";
import { FILTERS, type Filter } from "../../lib/listing";
import { changeListView, useListView } from "../../state/listView";
import { refreshTarget } from "../../state/queries";
import { useTokens } from "../../state/tokenQueries";

const ALWAYS_OFFERED: Filter[] = ["all", "active", "attention"];

interface ListToolbarProps {
  target: Target;
  rows: readonly InventoryRow[];
  /** The rows that match the search. */
  found: readonly InventoryRow[];
}

export function ListToolbar({ target, rows, found }: ListToolbarProps): ReactNode {
  const { search, filter } = useListView();
  const offered = useMemo(
    () =>
      (Object.keys(FILTERS) as Filter[]).filter(
        (id) => ALWAYS_OFFERED.includes(id) || id === filter || rows.some(FILTERS[id].keeps),
      ),
    [rows, filter],
  );
  return (
    <div className="toolbar row wrap pad">
      <div className="row list-search">
        <SearchField
          id={SEARCH_ID}
          label="Search name, preview or resource"
          value={search}
          onChange={(text) => changeListView({ search: text })}
        />
        {target.kind === "remote" && <RefreshControls target={target} />}
      </div>
      <fieldset className="row wrap list-filters" aria-label="Filter by status">
        {offered.map((id) => (
          <ToggleButton
            key={id}
            isSelected={id === filter}
            onChange={() => changeListView({ filter: id })}
          >
            {FILTERS[id].label}{" "}
            <span className="filter-count">
              {formatNumber(found.filter(FILTERS[id].keeps).length)}
            </span>
          </ToggleButton>
        ))}
      </fieldset>
    </div>
  );
}

/**
 * The Refresh button and the list's age, for remote servers, whose lists are reloaded less often.
 */
function RefreshControls({ target }: { target: Target }): ReactNode {
  const { dataUpdatedAt, isFetching } = useTokens(target);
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
        Loaded <RelativeTime time={dataUpdatedAt} />
      </small>
    </>
  );
}
