export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const numberFormat = new Intl.NumberFormat("en");

/** "1,284" */
export function formatNumber(value: number): string {
  return numberFormat.format(value);
}

/** "1 token", "1,284 tokens" */
export function count(value: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(value)} ${value === 1 ? noun : plural}`;
}

/** "512 B", "1.5 KiB", "256 MiB" */
export function byteSize(bytes: number): string {
  let [amount, unit] = [bytes, "B"];
  for (const larger of ["KiB", "MiB", "GiB"]) {
    if (amount < 1024) break;
    [amount, unit] = [Math.round((amount / 1024) * 10) / 10, larger];
  }
  return `${formatNumber(amount)} ${unit}`;
}

let exactFormat: Intl.DateTimeFormat | undefined;

/** "15 Mar 2027, 09:12 CET", in this computer's zone. */
export function exactTime(time: string | number): string {
  exactFormat ??= new Intl.DateTimeFormat("en-GB", {
    day: "numeric",
    month: "short",
    year: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    timeZoneName: "short",
  });
  return exactFormat.format(new Date(time)).replace(" at ", ", ");
}

/**
 * "2 min ago", "in 84 days". Within a minute of `now` the caller says whether the time is still to
 * come, because a server's clock can be some seconds off this computer's.
 */
export function relativeTime(time: string | number, now: number, isUpcoming = false): string {
  const ahead = new Date(time).getTime() - now;
  if (Math.abs(ahead) < MINUTE) return isUpcoming ? "in a moment" : "just now";
  const span = duration(Math.abs(ahead));
  return ahead > 0 ? `in ${span}` : `${span} ago`;
}

/** "2 min", "6 days" */
export function duration(milliseconds: number): string {
  const minutes = Math.round(milliseconds / MINUTE);
  if (minutes < 60) return `${minutes} min`;
  const hours = Math.round(milliseconds / HOUR);
  if (hours < 24) return count(hours, "hour");
  const days = Math.round(milliseconds / DAY);
  if (days < 100) return count(days, "day");
  const months = Math.round(days / 30.44);
  return months < 24 ? count(months, "month") : count(Math.round(days / 365.25), "year");
}

const dayFormat = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
});
const clockFormat = new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit" });

/** "15 Mar 2027", in this computer's zone. */
export function day(time: string | number): string {
  return dayFormat.format(new Date(time));
}

/** "Between 9 Dec, 11:40 and 11:41", or one time if both read the same. This year's have no year. */
export function interval(from: string | null, until: string, now: number): string {
  const year = ` ${new Date(now).getFullYear()}`;
  const clock = (time: string): string => clockFormat.format(new Date(time));
  const words = (time: string): string => `${day(time).replace(year, "")}, ${clock(time)}`;
  if (from === null || words(from) === words(until)) return words(until);
  return `Between ${words(from)} and ${day(from) === day(until) ? clock(until) : words(until)}`;
}
