import "../permissions/matrix.css";
import "./access.css";
import { useQuery } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { commands, type InventoryRow, type Target } from "../../bindings";
import { SearchField } from "../../components/Fields";
import { Note } from "../../components/Note";
import { Empty, Failed, Loading } from "../../components/States";
import { count, formatNumber } from "../../lib/format";
import { seenKey } from "../../state/details";
import type { Cell } from "../../state/listView";
import { WithTokens } from "../inventory/WithTokens";
import { matchesFilter } from "../permissions/grants";
import { CountTable } from "./CountTable";
import { Holders } from "./Holders";

export default function AccessTab({ target }: { target: Target }): ReactNode {
  return (
    <WithTokens target={target}>{({ rows }) => <Access target={target} rows={rows} />}</WithTokens>
  );
}

function Access({ target, rows }: { target: Target; rows: InventoryRow[] }): ReactNode {
  const [filter, setFilter] = useState("");
  const [cell, setCell] = useState<Cell | null>(null);
  const { data, error, refetch } = useQuery({
    queryKey: [...seenKey(target), "access"],
    queryFn: () => commands.accessTable(target),
  });
  if (error) return <Failed title="Access could not be counted" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Counting" />;
  const shown = data.rows.filter(({ resource }) => matchesFilter(resource, filter));
  return (
    <div className="split">
      <div className="pane">
        <div className="row wrap pad access-toolbar">
          <SearchField
            label={`Filter ${count(data.rows.length, "resource")}`}
            value={filter}
            onChange={setFilter}
          />
          <span className="soft">
            Counts of active tokens
            {data.fullAccess > 0 && `, including ${formatNumber(data.fullAccess)} with full access`}
          </span>
        </div>
        {data.uncertain > 0 && (
          <Note tone="warn" isBanner>
            The counts may be too low: the permissions or the status of{" "}
            {count(data.uncertain, "token")} are not known.
          </Note>
        )}
        {shown.length > 0 ? (
          <CountTable rows={shown} fullAccess={data.fullAccess} cell={cell} onChoose={setCell} />
        ) : (
          <Empty icon={<SearchX />} title="No resource matches" />
        )}
      </div>
      <aside className="side-panel stack access-holders" aria-label="Tokens that hold it">
        {cell ? (
          <Holders target={target} rows={rows} cell={cell} />
        ) : (
          <p className="soft">Choose a number to see the tokens behind it.</p>
        )}
      </aside>
    </div>
  );
}
