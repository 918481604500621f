import { ChevronDown, Search } from "lucide-react";
import { type ComponentProps, type ReactNode, useId } from "react";

export interface FieldProps {
  label: string;
  /** Keeps the label for screen readers only. */
  hideLabel?: boolean;
  hint?: ReactNode;
  error?: string;
}

interface ControlProps {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string | undefined;
}

type TextProps<Element extends "input" | "textarea"> = Omit<
  ComponentProps<Element>,
  "onChange" | "className" | "children"
> & {
  value: string;
  onChange?: (value: string) => void;
  isMono?: boolean;
};

/** The text under a control: its error if it has one, else its hint. */
export function FieldMessage({
  id,
  hint,
  error,
}: { id: string } & Pick<FieldProps, "hint" | "error">): ReactNode {
  if (error)
    return (
      <p id={id} role="alert" className="field-error">
        {error}
      </p>
    );
  return hint ? <small id={id}>{hint}</small> : null;
}

function Field({
  label,
  hideLabel,
  hint,
  error,
  children,
}: FieldProps & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const messageId = `${id}-message`;
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? "visually-hidden" : "field-label"}>
        {label}
      </label>
      {children({
        id,
        "aria-invalid": Boolean(error),
        "aria-describedby": error || hint ? messageId : undefined,
      })}
      <FieldMessage id={messageId} hint={hint} error={error} />
    </div>
  );
}

export function TextField({
  label,
  hideLabel,
  hint,
  error,
  onChange,
  isMono,
  ...props
}: FieldProps & TextProps<"input">): ReactNode {
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) => (
        <input
          autoComplete="off"
          autoCapitalize="off"
          autoCorrect="off"
          spellCheck={false}
          {...control}
          {...props}
          className={isMono ? "input mono" : "input"}
          onChange={(event) => onChange?.(event.target.value)}
        />
      )}
    </Field>
  );
}

export function TextArea({
  label,
  hideLabel,
  hint,
  error,
  onChange,
  isMono,
  ...props
}: FieldProps & TextProps<"textarea">): ReactNode {
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) => (
        <textarea
          rows={3}
          autoComplete="off"
          spellCheck={false}
          {...control}
          {...props}
          className={isMono ? "input mono" : "input"}
          onChange={(event) => onChange?.(event.target.value)}
        />
      )}
    </Field>
  );
}

interface SelectProps<Value extends string> extends FieldProps {
  value: Value;
  options: readonly { value: Value; label: string }[];
  onChange: (value: Value) => void;
  disabled?: boolean;
  /** Marks it as wrong when the reason stands elsewhere. */
  isInvalid?: boolean;
}

export function Select<Value extends string>({
  value,
  options,
  onChange,
  disabled,
  isInvalid,
  ...field
}: SelectProps<Value>): ReactNode {
  return (
    <Field {...field}>
      {(control) => (
        <div className="adorned select">
          <select
            {...control}
            aria-invalid={isInvalid || control["aria-invalid"]}
            className="input"
            value={value}
            disabled={disabled}
            onChange={(event) => onChange(event.target.value as Value)}
          >
            {options.map((option) => (
              <option key={option.value} value={option.value}>
                {option.label}
              </option>
            ))}
          </select>
          <ChevronDown />
        </div>
      )}
    </Field>
  );
}

/** A search box that fills the rest of its row. Escape clears it. */
export function SearchField({
  label,
  onChange,
  onKeyDown,
  ...props
}: { label: string } & Omit<TextProps<"input">, "isMono">): ReactNode {
  return (
    <div className="adorned search grow">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        autoComplete="off"
        spellCheck={false}
        {...props}
        className="input"
        onChange={(event) => onChange?.(event.target.value)}
        onKeyDown={(event) => {
          if (event.key === "Escape" && props.value !== "") {
            event.stopPropagation();
            onChange?.("");
          }
          onKeyDown?.(event);
        }}
      />
    </div>
  );
}
