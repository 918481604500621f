import type { ReactNode } from "react";
import type { Failure } from "../bindings";
import { adviceFor } from "../lib/failure";
import type { Tone } from "./Tag";

interface NoteProps {
  tone?: Tone;
  /** Draws the note across the full width of its view. */
  isBanner?: boolean;
  /** Buttons, at the right. */
  action?: ReactNode;
  role?: "alert" | "status";
  children: ReactNode;
}

export function Note({ tone = "neutral", isBanner, action, role, children }: NoteProps): ReactNode {
  return (
    <div
      role={role}
      ref={role === "alert" ? scrollIntoView : undefined}
      className={`note tone-${tone}${isBanner ? " banner" : ""}`}
    >
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

/** In a small window, an alert may appear in the part of a dialog that is scrolled away. */
function scrollIntoView(element: Element | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

interface FailureNoteProps extends Pick<NoteProps, "isBanner" | "action"> {
  failure: Failure | null;
  /** Fields of the form that show their own error. */
  except?: readonly string[];
}

/** What happened and what to do, or nothing if there is no failure. */
export function FailureNote({ failure, except, ...props }: FailureNoteProps): ReactNode {
  if (!failure || (failure.field && except?.includes(failure.field))) return null;
  return (
    <Note {...props} tone="bad" role="alert">
      <p className="sentence">
        <b>{failure.message}</b>
      </p>
      <p>{adviceFor(failure)}</p>
    </Note>
  );
}
