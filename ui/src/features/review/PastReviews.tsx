import type { ReactNode } from "react";
import { commands, type PastReview, type Target } from "../../bindings";
import { Button } from "../../components/Button";
import { toastSavedPath } from "../../components/saved";
import { exactTime } from "../../lib/format";

export function PastReviews({ target, past }: { target: Target; past: PastReview[] }): ReactNode {
  return (
    <ul className="plain-list stack tight">
      {past.map(({ id, finishedAt, reviewer }) => (
        <li key={id} className="card row">
          <span className="grow truncate">
            <b>{exactTime(finishedAt)}</b> <span className="soft">by {reviewer}</span>
          </span>
          <Button
            isSmall
            onPress={() => toastSavedPath(commands.saveReviewReport(target, id, finishedAt))}
          >
            Save its report…
          </Button>
        </li>
      ))}
    </ul>
  );
}
