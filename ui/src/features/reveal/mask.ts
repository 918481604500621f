const PREVIEW = /^(.*)\.\.\.(.*)$/;

/** Replaces the value with dots, except for the start and end that its preview already shows. */
export function mask(value: string, preview: string): string {
  const [, head = "", tail = ""] = PREVIEW.exec(preview) ?? [];
  const hidden = value.length - head.length - tail.length;
  const fits = hidden > 0 && value.startsWith(head) && value.endsWith(tail);
  return fits ? head + "•".repeat(hidden) + tail : "•".repeat(value.length);
}
