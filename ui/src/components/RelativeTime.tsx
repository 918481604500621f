import type { ReactNode } from "react";
import { exactTime, relativeTime } from "../lib/format";
import { createStore, useStore } from "../lib/store";

const ticks = createStore(0);
setInterval(() => ticks.set(ticks.get() + 1), 20_000);

interface RelativeTimeProps {
  time: string | number;
  /** How far the server's clock is ahead of this computer's, in milliseconds. */
  clockOffset?: number;
  /** Set it for a deadline that has not passed, so that it never reads "just now". */
  isUpcoming?: boolean;
}

/** "2 min ago", kept current, with the exact local time on hover. */
export function RelativeTime({ time, clockOffset = 0, isUpcoming }: RelativeTimeProps): ReactNode {
  useStore(ticks);
  return (
    <time dateTime={new Date(time).toISOString()} title={exactTime(time)}>
      {relativeTime(time, Date.now() + clockOffset, isUpcoming)}
    </time>
  );
}
