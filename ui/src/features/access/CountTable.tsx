import { Fragment, type KeyboardEvent, type ReactNode, useState } from "react";
import type { AccessRow, Action } from "../../bindings";
import { count, formatNumber } from "../../lib/format";
import type { Cell } from "../../state/listView";
import { ACTIONS } from "../permissions/grants";
import { moveInGrid } from "../permissions/moveInGrid";

/** The strongest tint, in per cent. Text stays readable on it in both themes. */
const DEEPEST = 40;

interface CountTableProps {
  rows: readonly AccessRow[];
  fullAccess: number;
  cell: Cell | null;
  onChoose: (cell: Cell) => void;
}

/** "work orders", but "API tokens". */
function inSentence(label: string): string {
  return /^.[A-Z]/.test(label) ? label : label.charAt(0).toLowerCase() + label.slice(1);
}

/** The counts as a grid with one tab stop. A cell is tinted by what it has beyond full access. */
export function CountTable({ rows, fullAccess, cell, onChoose }: CountTableProps): ReactNode {
  const [focused, setFocused] = useState({ line: 0, column: 0 });
  const line = Math.min(focused.line, rows.length - 1);
  const most = Math.max(...rows.flatMap(({ counts }) => counts)) - fullAccess;
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void =>
    moveInGrid(event, { ...focused, line }, { line: rows.length - 1, column: ACTIONS.length - 1 });

  function button({ resource, counts }: AccessRow, at: number, action: Action): ReactNode {
    const column = ACTIONS.indexOf(action);
    const tokens = counts[column] ?? 0;
    const words = `${action} ${inSentence(resource.label)}`;
    const tint = tokens > fullAccess ? 6 + ((DEEPEST - 6) * (tokens - fullAccess)) / most : 0;
    return (
      <button
        type="button"
        className={tint > 0 ? "access-count held" : "access-count"}
        style={{ background: `color-mix(in srgb, var(--accent-fill) ${tint}%, transparent)` }}
        aria-label={`${count(tokens, "token")} may ${words}`}
        aria-pressed={cell?.resource === resource.name && cell.action === action}
        data-cell={`${at},${column}`}
        tabIndex={at === line && column === focused.column ? 0 : -1}
        onFocus={() => setFocused({ line: at, column })}
        onClick={() => onChoose({ resource: resource.name, action, words })}
      >
        {formatNumber(tokens)}
      </button>
    );
  }

  return (
    <div className="table-scroll matrix-scroll">
      {/* biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: a table moved through with arrow keys is a grid */}
      <table className="table matrix access" role="grid" aria-label="Access" onKeyDown={onKeyDown}>
        <thead>
          <tr>
            <th scope="col">Resource</th>
            {ACTIONS.map((action) => (
              <th key={action} scope="col" className="matrix-cell sentence">
                {action}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <Fragment key={row.resource.name}>
              {row.resource.group !== rows[at - 1]?.resource.group && (
                <tr className="matrix-group">
                  <td colSpan={ACTIONS.length + 1}>{row.resource.group}</td>
                </tr>
              )}
              <tr>
                <th scope="row" title={row.resource.name}>
                  {row.resource.label}
                </th>
                {ACTIONS.map((action) => (
                  <td key={action} className="matrix-cell">
                    {button(row, at, action)}
                  </td>
                ))}
              </tr>
            </Fragment>
          ))}
        </tbody>
      </table>
    </div>
  );
}
