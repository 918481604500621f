import "./review.css";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { commands, type Target } from "../../bindings";
import { Failed, Loading } from "../../components/States";
import { asFailure } from "../../lib/failure";
import { seenKey } from "../../state/details";
import { WithTokens } from "../inventory/WithTokens";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { NoReview } from "./NoReview";
import { OpenReview } from "./OpenReview";

export default function ReviewTab({ target }: { target: Target }): ReactNode {
  const { data, error, refetch } = useQuery({
    queryKey: [...seenKey(target), "reviews"],
    queryFn: () => commands.reviews(target),
  });
  if (error)
    return (
      <Failed
        title="The review could not be read"
        error={error}
        onRetry={refetch}
        action={<FailureRemedy target={target} failure={asFailure(error)} />}
      />
    );
  if (!data) return <Loading label="Loading the review" />;
  const { startedAt } = data;
  // Past reports need no server.
  if (startedAt === null) return <NoReview target={target} reviews={data} />;
  return (
    <WithTokens target={target}>
      {({ rows }) => (
        <OpenReview target={target} rows={rows} reviews={data} startedAt={startedAt} />
      )}
    </WithTokens>
  );
}
