import type { ReactNode } from "react";

interface ProgressBarProps {
  label: string;
  /** Leave it out while the amount of work is unknown. */
  value?: number;
  max?: number;
}

export function ProgressBar({ label, value, max }: ProgressBarProps): ReactNode {
  return (
    <label className="field">
      <span className="soft">{label}</span>
      <progress value={value} max={max} />
    </label>
  );
}
