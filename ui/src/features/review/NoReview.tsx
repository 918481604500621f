import { ClipboardCheck } from "lucide-react";
import type { ReactNode } from "react";
import { commands, type Reviews, type Target } from "../../bindings";
import { Button } from "../../components/Button";
import { FailureNote, Note } from "../../components/Note";
import { RelativeTime } from "../../components/RelativeTime";
import { Empty } from "../../components/States";
import { count } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { refreshSeen, useReading, withProgress } from "../../state/details";
import { ReadingProgress } from "../inventory/DetailsStatus";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { PastReviews } from "./PastReviews";

export function NoReview({ target, reviews }: { target: Target; reviews: Reviews }): ReactNode {
  const { past, leftOpen } = reviews;
  const { progress } = useReading(target);
  const start = useAction(async () => {
    await withProgress(target, commands.startReview(target));
    await refreshSeen(target);
  });
  return (
    <div className="pane scroll">
      <FailureNote
        isBanner
        failure={start.failure}
        action={start.failure && <FailureRemedy target={target} failure={start.failure} />}
      />
      <Empty
        icon={<ClipboardCheck />}
        title="Access review"
        action={
          <>
            <Button variant="primary" isPending={start.isPending} onPress={() => start.run()}>
              Start a review
            </Button>
            {start.isPending && progress && <ReadingProgress progress={progress} />}
          </>
        }
      >
        Decide for each active token whether to keep, narrow or revoke it. Nothing changes until you
        finish, and you then get a report to print or hand over.
        {past[0] && (
          <>
            {" "}
            The last was finished <RelativeTime time={past[0].finishedAt} />.
          </>
        )}
      </Empty>
      {past.length > 0 && (
        <section className="stack tight review-past" aria-label="Finished reviews">
          <h3 className="caption">Finished reviews</h3>
          {leftOpen > 0 && (
            <Note tone="warn">
              The last left {count(leftOpen, "token")} undecided, or not as decided. Its report
              names them.
            </Note>
          )}
          <PastReviews target={target} past={past} />
        </section>
      )}
    </div>
  );
}
