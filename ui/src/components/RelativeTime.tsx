import type { ReactNode } from "react";
import { exactTime, relativeTime } from "../lib/format";
import { createStore, useStore } from "../lib/store";

const ticks = createStore(0);
setInterval(() => ticks.set(ticks.get() + 1), 20_000);

interface RelativeTimeProps {
  time: string | number;
  /** How far the server's clock is ahead of this computer's, in milliseconds. */
  clockOffset?: number;
}

/** "2 min ago", kept current, with the exact local time on hover. */
export function RelativeTime({ time, clockOffset = 0 }: RelativeTimeProps): ReactNode {
  useStore(ticks);
  return (
    <time dateTime={new Date(time).toISOString()} title={exactTime(time)}>
      {relativeTime(time, Date.now() + clockOffset)}
    </time>
  );
}
