import "./inventory.css";
import type { ReactNode } from "react";
import type { DetailsProgress, Inventory, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { count, formatNumber } from "../../lib/format";
import { completeDetails, useReading } from "../../state/details";

/** A line under the list, for as long as some details are being read or are not known. */
export function DetailsStatus({
  target,
  inventory: { pending, failed, attention },
}: {
  target: Target;
  inventory: Inventory;
}): ReactNode {
  const { progress, failure } = useReading(target);
  const missing = pending + failed;
  if (!progress && missing + attention.unknown === 0) return null;
  const isStuck = !progress && (failed > 0 || (missing > 0 && failure !== null));
  return (
    <section className="details-bar row" aria-label="Details">
      <p className={isStuck ? "grow text-warn" : "grow soft"}>
        {missing > 0 &&
          `The details of ${count(missing, "token")} ${isStuck ? "could not be read" : "are not known yet"}, so findings, owners and search may miss some. `}
        {isStuck && failure?.message}
        {missing === 0 &&
          attention.unknown > 0 &&
          `The server gives no creation date or no permissions for ${count(attention.unknown, "active token")}, so some findings cannot be made.`}
      </p>
      {progress && <ReadingProgress progress={progress} />}
      {isStuck && (
        <Button isSmall onPress={() => completeDetails(target, true)}>
          Read them again
        </Button>
      )}
    </section>
  );
}

export function ReadingProgress({ progress }: { progress: DetailsProgress }): ReactNode {
  const { done, total, isWaiting } = progress;
  return (
    <label className="row soft details-progress">
      {isWaiting ? "The server asked for a pause at" : "Reading details:"} {formatNumber(done)} of{" "}
      {formatNumber(total)}
      <progress value={done} max={total} />
    </label>
  );
}
