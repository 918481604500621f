import { count } from "../../lib/format";

export const SECONDS_IN = { day: 86_400, hour: 3_600, minute: 60, second: 1 };

/**
 * "30 days ahead", "1 hour 30 minutes behind". Not rounded, since one second can expire a token.
 */
export function shiftInWords(offsetSeconds: number): string {
  let rest = Math.abs(offsetSeconds);
  const parts = Object.entries(SECONDS_IN).flatMap(([unit, seconds]) => {
    const whole = Math.floor(rest / seconds);
    rest %= seconds;
    return whole > 0 ? [count(whole, unit)] : [];
  });
  return `${parts.join(" ")} ${offsetSeconds > 0 ? "ahead" : "behind"}`;
}
