import { type ReactNode, useState } from "react";
import type { Choices, Column, ColumnType, Reading } from "../../../bindings";
import { Button } from "../../../components/Button";
import { Choice, labelOf } from "./ReadingFields";

const COLUMNS_AT_ONCE = 100;
const TYPES: readonly (readonly [ColumnType, string])[] = [
  ["text", "Text"],
  ["textOrNull", "Text or null"],
  ["number", "Number"],
  ["boolean", "True or false"],
  ["skip", "Leave out"],
];

interface SampleTableProps {
  reading: Reading;
  types: Choices["types"];
  onChange: (types: Choices["types"]) => void;
}

/** The first records as they would be stored, in JSON, so that `"7"` stands apart from `7`. */
export function SampleTable({ reading, types, onChange }: SampleTableProps): ReactNode {
  const [shown, setShown] = useState(COLUMNS_AT_ONCE);
  const columns = reading.columns.slice(0, shown);
  const isTable = reading.format !== "json";
  const chosen = new Map(Object.entries(types));
  function choose(name: string, type: ColumnType | null): void {
    const others = [...chosen].filter(([own]) => own !== name);
    onChange(Object.fromEntries(type ? [...others, [name, type]] : others));
  }
  if (columns.length === 0) return null;
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section className="sample" aria-label="First rows" tabIndex={0}>
        <table className="table">
          <thead>
            <tr>
              {isTable && <th scope="col">Line</th>}
              {columns.map((column) => (
                <th key={column.name} scope="col">
                  <div className="truncate" title={column.name}>
                    {column.name}
                  </div>
                  {isTable && (
                    <Choice
                      hideLabel
                      label={`Type of ${column.name}`}
                      options={TYPES}
                      chosen={chosen.get(column.name) ?? null}
                      detected={typeOf(column)}
                      onChange={(type) => choose(column.name, type)}
                    />
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {reading.rows.map((row, index) => (
              <tr key={index}>
                {isTable && <td className="soft">{row.line}</td>}
                {columns.map((column, place) => (
                  <td key={column.name} className="mono" title={row.cells[place]}>
                    {column.kind === "skip" ? (
                      <s className="soft">{row.cells[place]}</s>
                    ) : (
                      row.cells[place]
                    )}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      {shown < reading.columns.length && (
        <Button onPress={() => setShown(shown + COLUMNS_AT_ONCE)}>Show more columns</Button>
      )}
    </>
  );
}

function typeOf({ serverField, kind }: Column): string | null {
  if (serverField) return serverField === "id" ? "Id" : "Time";
  return labelOf(TYPES, kind) ?? "Mixed";
}

/** The top of the file, to find the header's line by. It is open while there is no table. */
export function FirstLines({ reading }: { reading: Reading }): ReactNode {
  if (reading.firstLines.length === 0) return null;
  return (
    <details open={reading.columns.length === 0}>
      <summary>The top of the file</summary>
      <pre>
        {reading.firstLines
          .map(({ line, cells }) => `${String(line).padStart(2)}  ${cells[0]}`)
          .join("\n")}
      </pre>
    </details>
  );
}
