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
import type { Target } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { FieldMessage } from "../../components/Fields";
import { inDays } from "../../lib/expiry";
import { DAY, exactTime, MINUTE, relativeTime } from "../../lib/format";
import { useClockOffset } from "../../state/simulation";

const CHOICES = [
  { value: "7", label: "7 d" },
  { value: "30", label: "30 d" },
  { value: "90", label: "90 d" },
  { value: "365", label: "1 y" },
  { value: "date", label: "Date" },
  { value: "never", label: "Never" },
];

interface ExpiryFieldProps {
  /** The server whose clock the days are counted by. */
  target: Target;
  label?: string;
  /** `null` means that the token never expires. */
  value: string | null;
  onChange: (value: string | null) => void;
  /** While the date is half typed, `value` is still the last whole one and must not be saved. */
  onIncomplete: (isIncomplete: boolean) => void;
  error?: string;
}

export function ExpiryField({
  target,
  label = "Expires",
  value,
  onChange,
  onIncomplete,
  error,
}: ExpiryFieldProps): ReactNode {
  const messageId = useId();
  const clockOffset = useClockOffset(target);
  const now = (): number => Date.now() + clockOffset;
  const [choice, setChoice] = useState(() => choiceFor(value, now()));

  function choose(next: string): void {
    setChoice(next);
    if (next === "never") onChange(null);
    else onChange(next === "date" ? (value ?? inDays(90, now())) : inDays(Number(next), now()));
  }

  return (
    <div className="field">
      <RadioGroup
        label={label}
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
            `${exactTime(value)}, ${relativeTime(value, now(), Date.parse(value) > now())}`
          ) : (
            <span className="text-warn">A leaked copy would work until it is revoked.</span>
          )
        }
      />
    </div>
  );
}

function choiceFor(value: string | null, now: number): string {
  if (value === null) return "never";
  const isNear = (days: string): boolean =>
    Math.abs(Date.parse(value) - now - Number(days) * DAY) < MINUTE;
  return CHOICES.find((choice) => isNear(choice.value))?.value ?? "date";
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
