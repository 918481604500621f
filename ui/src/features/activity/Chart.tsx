import type { ReactNode } from "react";
import type { Bucket, Histogram, Outcome } from "../../bindings";
import { formatNumber } from "../../lib/format";
import { axisTime } from "./time";
import "./activity.css";

/** The order in which a bar stacks the outcomes, from the bottom. */
const STACK_ORDER: readonly Outcome[] = ["refused", "failed", "allowed"];
const LEGEND_ORDER: readonly Outcome[] = ["allowed", "refused", "failed"];

function inWords(buckets: readonly Bucket[], outcome: Outcome): string {
  const calls = buckets.reduce((sum, bucket) => sum + bucket[outcome], 0);
  return `${formatNumber(calls)} ${outcome}`;
}

function summary(buckets: readonly Bucket[]): string {
  return LEGEND_ORDER.map((outcome) => inWords(buckets, outcome)).join(", ");
}

/** Calls over time. It keeps its height while `histogram` loads. */
export function Chart({ histogram }: { histogram: Histogram | undefined }): ReactNode {
  const buckets = histogram?.buckets ?? [];
  const tallest = Math.max(1, ...buckets.map((b) => b.allowed + b.refused + b.failed));
  const start = buckets[0] && axisTime(buckets[0].start);
  return (
    <figure className="chart">
      <div className="chart-bars" role="img" aria-label={`Calls over time: ${summary(buckets)}`}>
        {buckets.map((bucket) => (
          <div key={bucket.start} title={`${axisTime(bucket.start)}: ${summary([bucket])}`}>
            {STACK_ORDER.filter((outcome) => bucket[outcome] > 0).map((outcome) => (
              <i
                key={outcome}
                className={outcome}
                style={{ height: `${(100 * bucket[outcome]) / tallest}%` }}
              />
            ))}
          </div>
        ))}
      </div>
      <figcaption>
        <span>{start}</span>
        <span className="chart-legend">
          {LEGEND_ORDER.filter((outcome) => buckets.some((bucket) => bucket[outcome] > 0)).map(
            (outcome) => (
              <span key={outcome}>
                <i className={outcome} /> {inWords(buckets, outcome)}
              </span>
            ),
          )}
        </span>
        <span>Now</span>
      </figcaption>
    </figure>
  );
}
