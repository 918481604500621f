import { type ReactNode, useState } from "react";
import type { Failure, Inventory, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { RelativeTime } from "../../components/RelativeTime";
import { Failed, Loading } from "../../components/States";
import { adviceFor, asFailure } from "../../lib/failure";
import { useLastTokens, useTokens } from "../../state/tokenQueries";
import { SignedOut } from "../connections/ConnectionRemedy";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { DetailsStatus } from "./DetailsStatus";

interface WithTokensProps {
  target: Target;
  children: (inventory: Inventory) => ReactNode;
}

/** Frames a view of a server's tokens, and says what is missing from them or out of date. */
export function WithTokens({ target, children }: WithTokensProps): ReactNode {
  const { data, error, errorUpdateCount, refetch } = useTokens(target);
  // A query with no data forgets its error while it tries again.
  const last = useLastTokens(target, !data && errorUpdateCount > 0 && target.kind === "remote");
  const inventory = data ?? last.data;
  const failure = error && asFailure(error);
  const [wantsLast, setWantsLast] = useState(false);
  const [isSignedOut, setSignedOut] = useState(false);
  if (failure && isSignedOut !== (failure.kind === "signInRequired")) setSignedOut(!isSignedOut);
  if (target.kind === "remote" && isSignedOut && !data && !wantsLast) {
    if (!failure) return <Loading label="Loading tokens" />;
    const onShowLast = last.data ? () => setWantsLast(true) : undefined;
    return <SignedOut id={target.id} failure={failure} onShowLast={onShowLast} />;
  }
  if (!inventory) {
    if (!failure || last.isLoading) return <Loading label="Loading tokens" />;
    return (
      <Failed
        title="The tokens could not be loaded"
        error={failure}
        onRetry={refetch}
        action={<FailureRemedy target={target} failure={failure} />}
      />
    );
  }
  return (
    <>
      {(failure || !data) && (
        <OutOfReach target={target} failure={failure} onRetry={refetch}>
          This list was loaded <RelativeTime time={inventory.seenAt} />.
        </OutOfReach>
      )}
      {inventory.incomplete && (
        <Note tone="warn" role="alert" isBanner>
          <b>This list is incomplete.</b> {inventory.incomplete}
        </Note>
      )}
      {children(inventory)}
      <DetailsStatus target={target} inventory={inventory} />
    </>
  );
}

interface OutOfReachProps {
  target: Target;
  /** `null` while the server is being asked again. */
  failure: Failure | null;
  onRetry: () => void;
  /** How old what is shown is. */
  children: ReactNode;
}

export function OutOfReach({ target, failure, onRetry, children }: OutOfReachProps): ReactNode {
  return (
    <Note
      tone="warn"
      role="alert"
      isBanner
      action={
        <>
          {failure && <FailureRemedy target={target} failure={failure} />}
          <Button isPending={!failure} onPress={() => onRetry()}>
            Try again
          </Button>
        </>
      }
    >
      <p className="sentence">
        <b>{failure?.message ?? "Asking the server again…"}</b>
      </p>
      <p>
        {children} {failure && adviceFor(failure)}
      </p>
    </Note>
  );
}
