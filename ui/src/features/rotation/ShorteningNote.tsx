import type { ReactNode } from "react";
import type { Failure, Target, Token } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { exactTime } from "../../lib/format";
import { type Store, useStore } from "../../lib/store";
import { FailureRemedy } from "../remedy/FailureRemedy";

/** The state of a rotation's second step, which sets the old token's expiry. */
export type Shortening =
  { is: "pending" } | { is: "done"; endsAt: string } | { is: "failed"; failure: Failure };

interface ShorteningNoteProps {
  target: Target;
  old: Token;
  state: Store<Shortening>;
  onRetry: () => void;
}

export function ShorteningNote({ target, old, state, onRetry }: ShorteningNoteProps): ReactNode {
  const shortening = useStore(state);
  const oldToken = (
    <>
      <b>{old.name}</b> (<code>{old.tokenPreview}</code>)
    </>
  );
  if (shortening.is === "pending") return <Note role="status">Setting when {oldToken} stops…</Note>;
  if (shortening.is === "done")
    return (
      <Note tone="ok" role="status">
        {oldToken} works until {exactTime(shortening.endsAt)}. Redeploy before then.
      </Note>
    );
  return (
    <Note
      tone="bad"
      role="alert"
      action={
        <>
          <FailureRemedy target={target} failure={shortening.failure} />
          <Button onPress={onRetry}>Try again</Button>
        </>
      }
    >
      <p>
        <b>The new token exists, but the old one has not been seen to get its new expiry.</b>
      </p>
      <p className="sentence">{shortening.failure.message}</p>
      <p>
        Left to do: try again, or edit {oldToken} and set its expiry, or revoke it once the new
        token is deployed.
      </p>
    </Note>
  );
}
