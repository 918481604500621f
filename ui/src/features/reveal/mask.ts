const PREVIEW = /^(.*)\.\.\.(.*)$/;

/** The value with dots over all that its preview, which the list shows anyway, leaves out. */
export function mask(value: string, preview: string): string {
  const [, head = "", tail = ""] = PREVIEW.exec(preview) ?? [];
  const hidden = value.length - head.length - tail.length;
  const fits = hidden > 0 && value.startsWith(head) && value.endsWith(tail);
  return fits ? head + "•".repeat(hidden) + tail : "•".repeat(value.length);
}
