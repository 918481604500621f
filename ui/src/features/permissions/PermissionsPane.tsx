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
  /** Replaces the ticks with permissions in any spelling. */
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
  // Under "Granted only", rows that were granted stay, so one does not vanish as it is unticked.
  const [kept, setKept] = useState<string[] | null>(null);
  const granted = grantedNames(permissions);
  const shown = rows.filter(
    (row) =>
      matchesFilter(row, filter) &&
      (!kept || kept.includes(row.resourceName) || granted.includes(row.resourceName)),
  );

  function change(next: Permission[]): void {
    if (kept) setKept([...new Set([...kept, ...granted])]);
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
          isSelected={kept !== null}
          onChange={(isOn) => setKept(isOn ? grantedNames(saved ?? []) : null)}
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
        <Matrix rows={shown} permissions={permissions} saved={saved} onChange={change} />
      ) : (
        <Empty
          icon={<SearchX />}
          title={filter === "" ? "Nothing is granted yet" : "No resource matches"}
        />
      )}
    </>
  );
}
