import { DAY } from "../../lib/format";

const CLOCK = { hour: "2-digit", minute: "2-digit" } as const;
const minutes = new Intl.DateTimeFormat("en-GB", CLOCK);
const seconds = new Intl.DateTimeFormat("en-GB", { ...CLOCK, second: "2-digit" });
const date = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

function daysBefore(time: Date, now: Date): number {
  const midnight = (day: Date): number => new Date(day).setHours(0, 0, 0, 0);
  return Math.round((midnight(now) - midnight(time)) / DAY);
}

/** "10:42:07" for today, else "15 Mar". */
export function rowTime(time: string, now = new Date()): string {
  const at = new Date(time);
  return (daysBefore(at, now) === 0 ? seconds : date).format(at);
}

/** "11:00", "Yesterday 11:00", "15 Mar 11:00" */
export function axisTime(time: string, now = new Date()): string {
  const at = new Date(time);
  const day = ["", "Yesterday "][daysBefore(at, now)] ?? `${date.format(at)} `;
  return day + minutes.format(at);
}

/** "0.42 ms", "1,204 ms" */
export function elapsed(micros: number): string {
  const maximumFractionDigits = micros < 10_000 ? 2 : 0;
  return `${(micros / 1000).toLocaleString("en", { maximumFractionDigits })} ms`;
}
