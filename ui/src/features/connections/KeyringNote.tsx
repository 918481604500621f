import type { ReactNode } from "react";
import type { Session } from "../../bindings";
import { Note } from "../../components/Note";

interface KeyringNoteProps {
  session: Session | undefined;
  isBanner?: boolean;
}

export function KeyringNote({ session, isBanner }: KeyringNoteProps): ReactNode {
  if (!session?.keyringProblem) return null;
  return (
    <Note tone="warn" role="status" isBanner={isBanner}>
      {session.keyringProblem} Sign-in lasts until you quit the app, and no credential is written to
      disk.
    </Note>
  );
}
