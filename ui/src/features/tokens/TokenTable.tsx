import type { ReactNode } from "react";
import type { InventoryRow, Target } from "../../bindings";
import { Tick } from "../../components/Choices";
import { LastUsed } from "../../components/LastUsed";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import type { Sort } from "../../lib/listing";
import { changeListView, setChecked, useListView } from "../../state/listView";
import { selectToken, usePlace } from "../../state/navigation";
import { useClockOffset } from "../../state/simulation";
import { useAlerts } from "../../state/tokenQueries";
import { NameCell } from "../inventory/NameCell";
import { Owner } from "../inventory/Owner";
import { AccessCell, ExpiresCell, FindingsCell, StatusTag } from "./cells";

const idOf = (row: InventoryRow): string => row.token.id;

export function TokenTable({
  target,
  rows,
  checkedCount,
}: {
  target: Target;
  rows: readonly InventoryRow[];
  checkedCount: number;
}): ReactNode {
  const { tokenId } = usePlace();
  const { search, filter, finding, cell, sort, checked } = useListView();
  const clockOffset = useClockOffset(target);
  const alerts = useAlerts(target);

  function sortable(by: Sort["by"]): Pick<Column<InventoryRow>, "id" | "className" | "sort"> {
    const direction = sort.by === by ? sort.direction : undefined;
    const next = direction === "ascending" ? "descending" : "ascending";
    return {
      id: by,
      className: `token-${by}`,
      sort: { direction, onPress: () => changeListView({ sort: { by, direction: next } }) },
    };
  }

  const columns: Column<InventoryRow>[] = [
    {
      id: "checked",
      width: 44,
      className: "token-tick",
      header: (
        <>
          <span className="visually-hidden">Selection</span>
          <Tick
            aria-label="Select all shown"
            checked={checkedCount === rows.length || (checkedCount > 0 && "mixed")}
            onChange={(isOn) => setChecked(rows.map(idOf), isOn)}
          />
        </>
      ),
      cell: ({ token }) => (
        <Tick
          aria-label={`Select ${token.name}`}
          tabIndex={-1}
          checked={checked.has(token.id)}
          onChange={(isOn) => setChecked([token.id], isOn)}
          onClick={(event) => event.stopPropagation()}
        />
      ),
    },
    { ...sortable("name"), header: "Name", cell: (row) => <NameCell row={row} alerts={alerts} /> },
    { ...sortable("owner"), header: "Owner", width: "15%", cell: (row) => <Owner row={row} /> },
    {
      ...sortable("status"),
      header: "Status",
      width: 86,
      cell: ({ token, standing }) => <StatusTag token={token} standing={standing} />,
    },
    filter === "attention"
      ? {
          id: "findings",
          header: "Findings",
          className: "token-access",
          cell: (row) => <FindingsCell row={row} />,
        }
      : { ...sortable("access"), header: "Access", cell: (row) => <AccessCell row={row} /> },
    {
      ...sortable("lastUsed"),
      header: "Last used",
      width: 112,
      cell: ({ token }) => <LastUsed token={token} />,
    },
    {
      ...sortable("expires"),
      header: "Expires",
      width: 116,
      cell: (row) => <ExpiresCell row={row} clockOffset={clockOffset} />,
    },
  ];

  return (
    <VirtualTable
      label="Tokens"
      items={rows}
      getKey={idOf}
      columns={columns}
      rowHeight={52}
      viewKey={JSON.stringify([search, filter, finding, cell, sort])}
      activeKey={tokenId}
      onActivate={(row) => selectToken(idOf(row))}
      onRowKey={(row, event) => {
        if (event.key === "Escape") selectToken(null);
        if (event.key !== " ") return;
        event.preventDefault();
        setChecked([idOf(row)], !checked.has(idOf(row)));
      }}
    />
  );
}
