import "./matrix.css";
import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { MatrixRow, Permission } from "../../bindings";
import { SearchField } from "../../components/Fields";
import { Empty } from "../../components/States";
import { ToggleButton } from "../../components/ToggleButton";
import { SEARCH_ID } from "../../lib/elementIds";
import { count } from "../../lib/format";
import { grantedNames, matchesFilter } from "./grants";
import { Matrix } from "./Matrix";
import { TemplatesMenu } from "./TemplatesMenu";

interface PermissionsPaneProps {
  resourceNames: string[];
  rows: readonly MatrixRow[];
  permissions: Permission[];
  saved: Permission[] | null;
  onChange: (permissions: Permission[]) => void;
  /** Replaces all permissions with a template's, whose resource names may be in any spelling. */
  onTemplate: (permissions: Permission[]) => void;
}

export function PermissionsPane({
  resourceNames,
  rows,
  permissions,
  saved,
  onChange,
  onTemplate,
}: PermissionsPaneProps): ReactNode {
  const [filter, setFilter] = useState("");
  // The rows that "Granted only" keeps showing, so that a row does not vanish when it is unticked.
  const [keptRows, setKeptRows] = useState<string[] | null>(null);
  const granted = grantedNames(permissions);
  const shown = rows.filter(
    (row) =>
      matchesFilter(row, filter) &&
      (!keptRows || keptRows.includes(row.resourceName) || granted.includes(row.resourceName)),
  );

  function change(next: Permission[]): void {
    if (keptRows) setKeptRows([...new Set([...keptRows, ...granted])]);
    onChange(next);
  }

  return (
    <>
      <div className="row pad">
        <SearchField
          id={SEARCH_ID}
          label={`Filter ${count(rows.length, "resource")}`}
          value={filter}
          onChange={setFilter}
        />
        <ToggleButton
          isSelected={keptRows !== null}
          onChange={(isOn) => setKeptRows(isOn ? grantedNames(saved ?? []) : null)}
        >
          Granted only
        </ToggleButton>
        <TemplatesMenu
          resourceNames={resourceNames}
          permissions={permissions}
          onApply={onTemplate}
        />
      </div>
      {shown.length > 0 ? (
        <Matrix
          rows={shown}
          viewKey={JSON.stringify([filter, keptRows !== null])}
          permissions={permissions}
          saved={saved}
          onChange={change}
        />
      ) : (
        <Empty
          icon={<SearchX />}
          title={filter === "" ? "Nothing is granted yet" : "No resource matches"}
        />
      )}
    </>
  );
}
