import { Fragment, type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import type { Action, MatrixRow, Permission } from "../../bindings";
import { Tick } from "../../components/Choices";
import { Tag } from "../../components/Tag";
import { useScrollReset } from "../../lib/useScrollReset";
import { ACTIONS, type Cells, isGranted, setCells, tickOf } from "./grants";
import { moveInGrid } from "./moveInGrid";

const COLUMNS = [...ACTIONS, "all"] as const;

type ColumnId = (typeof COLUMNS)[number];

interface MatrixProps {
  rows: readonly MatrixRow[];
  /** Stands for the filter. When it changes, the matrix scrolls to its top. */
  viewKey: string;
  permissions: readonly Permission[];
  /** What the token has now, to mark changed cells. `null` for a new token. */
  saved: readonly Permission[] | null;
  onChange: (permissions: Permission[]) => void;
}

/** The permission grid, with one tab stop. Line 0 holds the column toggles for the rows shown. */
export function Matrix({ rows, viewKey, permissions, saved, onChange }: MatrixProps): ReactNode {
  const [focused, setFocused] = useState({ line: 1, column: 0 });
  const line = Math.min(focused.line, rows.length);
  const scroller = useRef<HTMLDivElement>(null);
  useScrollReset(scroller, viewKey);

  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void =>
    moveInGrid(event, { ...focused, line }, { line: rows.length, column: COLUMNS.length - 1 });

  function tick(
    label: string,
    atLine: number,
    id: ColumnId,
    resourceNames: string[],
    change?: string,
  ): ReactNode {
    const column = COLUMNS.indexOf(id);
    const cells: Cells = { resourceNames, actions: id === "all" ? ACTIONS : [id] };
    return (
      <Tick
        aria-label={label}
        aria-description={change}
        data-cell={`${atLine},${column}`}
        tabIndex={atLine === line && column === focused.column ? 0 : -1}
        checked={tickOf(permissions, cells)}
        onChange={(isOn) => onChange(setCells(permissions, cells, isOn))}
        onFocus={() => setFocused({ line: atLine, column })}
      />
    );
  }

  function changeOf(resourceName: string, action: Action): "added" | "removed" | undefined {
    const isOn = isGranted(permissions, resourceName, action);
    if (!saved || isOn === isGranted(saved, resourceName, action)) return undefined;
    return isOn ? "added" : "removed";
  }

  const shownNames = rows.map((row) => row.resourceName);
  return (
    <div ref={scroller} className="table-scroll matrix-scroll">
      {/* biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: a table moved through with arrow keys is a grid */}
      <table className="table matrix" role="grid" aria-label="Permissions" onKeyDown={onKeyDown}>
        <thead>
          <tr>
            <th scope="col">Resource</th>
            {COLUMNS.map((id) => (
              <th key={id} scope="col" className="matrix-cell">
                <div className="sentence">{id}</div>
                {tick(
                  id === "all" ? "Everything on all shown" : `${id} on all shown`,
                  0,
                  id,
                  shownNames,
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <Fragment key={row.resourceName}>
              {row.group !== rows[index - 1]?.group && (
                <tr className="matrix-group">
                  <td colSpan={COLUMNS.length + 1}>{row.group}</td>
                </tr>
              )}
              <tr>
                <th scope="row" title={row.name}>
                  {!row.isListed && (
                    <>
                      <Tag tone="warn" title="The server does not list this resource.">
                        Unlisted
                      </Tag>{" "}
                    </>
                  )}
                  {row.label} <code className="soft">{row.name}</code>
                </th>
                {COLUMNS.map((id) => {
                  const change = id === "all" ? undefined : changeOf(row.resourceName, id);
                  return (
                    <td key={id} className="matrix-cell" data-change={change}>
                      {/* biome-ignore lint/a11y/noLabelWithoutControl: the checkbox is inside, and the label makes the whole cell its target */}
                      <label>
                        {tick(`${row.name} ${id}`, index + 1, id, [row.resourceName], change)}
                      </label>
                    </td>
                  );
                })}
              </tr>
            </Fragment>
          ))}
        </tbody>
      </table>
    </div>
  );
}
