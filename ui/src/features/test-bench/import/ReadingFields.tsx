import type { ReactNode } from "react";
import type { Choices, ColumnType, DecimalMark, Reading, RecordTotal } from "../../../bindings";
import { Select, TextField } from "../../../components/Fields";

export const NO_CHOICES: Choices = {
  encoding: null,
  sheet: null,
  headerLine: null,
  lastLine: null,
  separator: null,
  decimalMark: null,
  types: {},
};

type Options<Value extends string> = readonly (readonly [value: Value, label: string])[];

const SEPARATORS: Options<string> = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["\t", "Tab"],
  ["|", "Bar"],
  [":", "Colon"],
  ["~", "Tilde"],
  ["^", "Caret"],
];
const MARKS: Options<DecimalMark> = [
  ["point", "Point"],
  ["comma", "Comma"],
];
const IDS: Options<ColumnType> = [
  ["text", "Text"],
  ["skip", "Leave out"],
];
const ENCODINGS: Options<string> = Object.entries({
  "UTF-8": "",
  "UTF-16LE": "",
  "UTF-16BE": "",
  "windows-1252": "Western",
  "ISO-8859-15": "Western",
  macintosh: "Western",
  "windows-1250": "Central European",
  "ISO-8859-2": "Central European",
  "windows-1257": "Baltic",
  "windows-1251": "Cyrillic",
  "KOI8-U": "Cyrillic",
  IBM866: "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1258": "Vietnamese",
  "windows-874": "Thai",
  Shift_JIS: "Japanese",
  "EUC-JP": "Japanese",
  GBK: "Simplified Chinese",
  Big5: "Traditional Chinese",
  "EUC-KR": "Korean",
}).map(([name, script]) => [name, script ? `${name}, ${script}` : name]);

interface ReadingFieldsProps {
  reading: Reading;
  choices: Choices;
  onChange: (changes: Partial<Choices>) => void;
}

/** The choices that apply to the file. Another sheet is another table, and starts with none. */
export function ReadingFields({ reading, choices, onChange }: ReadingFieldsProps): ReactNode {
  const { format } = reading;
  const isTable = format === "text" || (format === "workbook" && reading.sheet !== null);
  const idType = choices.types.id ?? null;
  const hasIds = idType !== null || reading.columns.some((column) => column.serverField === "id");
  return (
    <>
      {format !== "workbook" && (
        <Choice
          label="Encoding"
          options={ENCODINGS}
          chosen={choices.encoding}
          detected={reading.encoding}
          onChange={(encoding) => onChange({ encoding })}
        />
      )}
      {format === "json" && hasIds && (
        <Choice
          label="Type of id"
          options={IDS}
          chosen={idType}
          detected="Id"
          onChange={(id) => onChange({ types: id ? { id } : {} })}
        />
      )}
      {reading.sheets.length > 0 && (
        <Choice
          label="Sheet"
          options={reading.sheets.map((sheet) => [sheet, sheet])}
          chosen={choices.sheet}
          detected={reading.sheet}
          onChange={(sheet) => onChange({ ...NO_CHOICES, sheet })}
        />
      )}
      {format === "text" && (
        <Choice
          label="Separator"
          options={SEPARATORS}
          chosen={choices.separator}
          detected={labelOf(SEPARATORS, reading.separator)}
          onChange={(separator) => onChange({ separator })}
        />
      )}
      {isTable && (
        <>
          <Choice
            label="Decimal mark"
            options={MARKS}
            chosen={choices.decimalMark}
            detected={labelOf(MARKS, reading.decimalMark)}
            onChange={(decimalMark) => onChange({ decimalMark })}
          />
          <LineField
            label="Header line"
            title="0 if there is no header"
            chosen={choices.headerLine}
            detected={reading.headerLine}
            onChange={(headerLine) => onChange({ headerLine })}
          />
          <LineField
            label="Last line"
            chosen={choices.lastLine}
            detected={reading.lastLine}
            onChange={(lastLine) => onChange({ lastLine })}
          />
        </>
      )}
    </>
  );
}

export function labelOf<Value extends string>(
  options: Options<Value>,
  value: Value | null,
): string | null {
  return options.find(([own]) => own === value)?.[1] ?? value;
}

interface ChoiceProps<Value extends string> {
  label: string;
  hideLabel?: boolean;
  options: Options<Value>;
  chosen: Value | null;
  /** What the reading used, in words. */
  detected: string | null;
  onChange: (value: Value | null) => void;
}

/** A list whose first option leaves the choice to the reader, and shows what it took. */
export function Choice<Value extends string>({
  options,
  chosen,
  detected,
  onChange,
  ...field
}: ChoiceProps<Value>): ReactNode {
  const automatic = chosen === null && detected !== null ? `${detected} (auto)` : "Auto";
  return (
    <Select<Value | "">
      {...field}
      options={[
        { value: "", label: automatic },
        ...options.map(([value, label]) => ({ value, label })),
      ]}
      value={chosen ?? ""}
      onChange={(value) => onChange(value === "" ? null : value)}
    />
  );
}

interface LineFieldProps {
  label: string;
  title?: string;
  chosen: number | null;
  detected: number | null;
  onChange: (line: number | null) => void;
}

function LineField({ chosen, detected, onChange, ...field }: LineFieldProps): ReactNode {
  return (
    <div className="line-field">
      <TextField
        {...field}
        inputMode="numeric"
        maxLength={9}
        placeholder={detected === null ? "Auto" : `${detected} (auto)`}
        value={chosen?.toString() ?? ""}
        onChange={(text) => /^\d*$/.test(text) && onChange(text === "" ? null : Number(text))}
      />
    </div>
  );
}

interface ResourceSelectProps {
  resources: readonly RecordTotal[];
  value: string | null;
  hint?: string;
  isInvalid?: boolean;
  onChange: (resource: string | null) => void;
}

export function ResourceSelect({
  resources,
  value,
  hint,
  isInvalid,
  onChange,
}: ResourceSelectProps): ReactNode {
  return (
    <Select
      label="Resource"
      hint={hint}
      isInvalid={isInvalid}
      options={[
        { value: "", label: "As the file says" },
        ...resources.map(({ resource, label }) => ({ value: resource, label })),
      ]}
      value={value ?? ""}
      onChange={(resource) => onChange(resource || null)}
    />
  );
}
