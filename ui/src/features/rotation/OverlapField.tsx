import type { ReactNode } from "react";
import type { Overlap } from "../../bindings";
import { RadioGroup } from "../../components/Choices";

const OVERLAPS: { value: Overlap; label: string }[] = [
  { value: "hour", label: "1 hour" },
  { value: "day", label: "1 day" },
  { value: "week", label: "7 days" },
];

interface OverlapFieldProps {
  label?: string;
  value: Overlap;
  onChange: (value: Overlap) => void;
}

export function OverlapField({ label = "Both work for", ...props }: OverlapFieldProps): ReactNode {
  return <RadioGroup {...props} label={label} variant="segments" options={OVERLAPS} />;
}
