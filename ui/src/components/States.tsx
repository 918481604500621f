import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { adviceFor, asFailure } from "../lib/failure";
import { Button } from "./Button";

interface EmptyProps {
  icon?: ReactNode;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="state">
      {icon && <div className="state-icon tone-info">{icon}</div>}
      <h2>{title}</h2>
      {children && <p className="soft">{children}</p>}
      {action && <div className="row wrap">{action}</div>}
    </div>
  );
}

export function Loading({ label }: { label: string }): ReactNode {
  return (
    <div className="state soft" role="status">
      <span className="spinner" />
      {label}…
    </div>
  );
}

interface FailedProps {
  title: string;
  error: unknown;
  onRetry?: () => void;
  action?: ReactNode;
}

/** Shown in place of a view that could not be loaded. */
export function Failed({ title, error, onRetry, action }: FailedProps): ReactNode {
  const failure = asFailure(error);
  return (
    <div className="state" role="alert">
      <div className="state-icon tone-bad">
        <CircleAlert />
      </div>
      <h2>{title}</h2>
      <p className="sentence">{failure.message}</p>
      <p className="soft">{adviceFor(failure)}</p>
      <div className="row wrap">
        {action}
        {onRetry && <Button onPress={() => onRetry()}>Try again</Button>}
      </div>
    </div>
  );
}
