import { type ComponentProps, type ReactNode, useId } from "react";
import { FieldMessage, type FieldProps } from "./Fields";

interface TickProps extends Omit<ComponentProps<"input">, "onChange" | "checked" | "type"> {
  checked: boolean | "mixed";
  onChange: (checked: boolean) => void;
}

/** A bare checkbox, for table cells. Give it an `aria-label`. */
export function Tick({ checked, onChange, ...props }: TickProps): ReactNode {
  return (
    <input
      {...props}
      type="checkbox"
      checked={checked === true}
      ref={(input) => {
        if (input) input.indeterminate = checked === "mixed";
      }}
      onChange={(event) => onChange(event.target.checked)}
    />
  );
}

type CheckboxProps = TickProps & Pick<FieldProps, "label" | "hint" | "error">;

export function Checkbox({ label, hint, error, ...props }: CheckboxProps): ReactNode {
  const id = useId();
  return (
    <div className="choice">
      <Tick {...props} id={id} aria-describedby={error || hint ? `${id}-message` : undefined} />
      <div className="grow">
        <label htmlFor={id}>{label}</label>
        <FieldMessage id={`${id}-message`} hint={hint} error={error} />
      </div>
    </div>
  );
}

export function Switch(props: CheckboxProps): ReactNode {
  return <Checkbox {...props} role="switch" className="switch" />;
}

interface RadioGroupProps<Value extends string> extends FieldProps {
  value: Value;
  options: readonly { value: Value; label: string; hint?: string }[];
  onChange: (value: Value) => void;
  variant?: "list" | "cards" | "segments";
  disabled?: boolean;
}

export function RadioGroup<Value extends string>({
  label,
  hideLabel,
  hint,
  error,
  value,
  options,
  onChange,
  variant = "list",
  disabled,
}: RadioGroupProps<Value>): ReactNode {
  const id = useId();
  return (
    // Not a fieldset: in a flex column, WebKit counts the height of its legend twice.
    <div
      role="radiogroup"
      aria-labelledby={`${id}-label`}
      className="field"
      aria-describedby={error || hint ? id : undefined}
    >
      <span id={`${id}-label`} className={hideLabel ? "visually-hidden" : "field-label"}>
        {label}
      </span>
      <div className={`choices ${variant}`}>
        {options.map((option, index) => (
          <label key={option.value} className="choice">
            <input
              type="radio"
              disabled={disabled}
              name={id}
              aria-label={option.label}
              aria-describedby={option.hint && `${id}-${index}`}
              checked={option.value === value}
              onChange={() => onChange(option.value)}
            />
            <span>
              <span className="choice-label">{option.label}</span>
              {option.hint && <small id={`${id}-${index}`}>{option.hint}</small>}
            </span>
          </label>
        ))}
      </div>
      <FieldMessage id={id} hint={hint} error={error} />
    </div>
  );
}
