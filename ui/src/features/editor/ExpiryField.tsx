import "./expiry.css";
import { parseAbsoluteToLocal } from "@internationalized/date";
import { type ReactNode, useContext, useEffect, useId, useState } from "react";
import {
  DateField,
  DateFieldStateContext,
  DateInput,
  DateSegment,
} from "react-aria-components/DateField";
import { I18nProvider } from "react-aria-components/I18nProvider";
import { RadioGroup } from "../../components/Choices";
import { FieldMessage } from "../../components/Fields";
import { DEFAULT_DAYS, defaultExpiry, inDays } from "../../lib/expiry";
import { DAY, exactTime, MINUTE, relativeTime } from "../../lib/format";

const CHOICES = [
  { value: "7", label: "7 d" },
  { value: "30", label: "30 d" },
  { value: "90", label: "90 d" },
  { value: "365", label: "1 y" },
  { value: "date", label: "Date" },
  { value: "never", label: "Never" },
];

interface ExpiryFieldProps {
  /** `null` means that the token never expires. */
  value: string | null;
  onChange: (value: string | null) => void;
  /** While the date is half typed, `value` is still the last whole one and must not be saved. */
  onIncomplete: (isIncomplete: boolean) => void;
  error?: string;
}

export function ExpiryField({ value, onChange, onIncomplete, error }: ExpiryFieldProps): ReactNode {
  const messageId = useId();
  const [choice, setChoice] = useState(() => choiceFor(value));

  function choose(next: string): void {
    setChoice(next);
    if (next === "never") onChange(null);
    else onChange(next === "date" ? (value ?? defaultExpiry()) : inDays(Number(next)));
  }

  return (
    <div className="field">
      <RadioGroup
        label="Expires"
        variant="segments"
        options={CHOICES}
        value={choice}
        onChange={choose}
      />
      {choice === "date" && value && (
        // This locale orders the date as year, month, day, which is unambiguous.
        <I18nProvider locale="en-SE">
          <DateField
            aria-label="Expiry date"
            aria-describedby={messageId}
            granularity="minute"
            hourCycle={24}
            shouldForceLeadingZeros
            validationBehavior="aria"
            isInvalid={Boolean(error)}
            defaultValue={parseAbsoluteToLocal(value)}
            onChange={(date) => date && onChange(date.toAbsoluteString())}
          >
            <DateInput className="input date-input">
              {(segment) => <DateSegment segment={segment} className="date-segment" />}
            </DateInput>
            <Completeness onIncomplete={onIncomplete} />
          </DateField>
        </I18nProvider>
      )}
      <FieldMessage
        id={messageId}
        error={error?.replace(/^expiresAt\b/, "The expiry")}
        hint={
          value ? (
            `${exactTime(value)}, ${relativeTime(value, Date.now(), Date.parse(value) > Date.now())}`
          ) : (
            <span className="text-warn">A leaked copy would work until it is revoked.</span>
          )
        }
      />
    </div>
  );
}

function choiceFor(value: string | null): string {
  if (value === null) return "never";
  const isDefault = Math.abs(Date.parse(value) - Date.now() - DEFAULT_DAYS * DAY) < MINUTE;
  return isDefault ? String(DEFAULT_DAYS) : "date";
}

function Completeness({ onIncomplete }: Pick<ExpiryFieldProps, "onIncomplete">): ReactNode {
  const isIncomplete =
    useContext(DateFieldStateContext)?.segments.some((segment) => segment.isPlaceholder) ?? false;
  useEffect(() => {
    onIncomplete(isIncomplete);
    return () => onIncomplete(false);
  }, [isIncomplete, onIncomplete]);
  return null;
}
