import type { Failure } from "../bindings";

/** Reads what was typed into a field, or throws a failure to show beside it. */
export function wholeNumber(field: string, text: string, maxDigits = 9): number {
  const digits = text.trim();
  if (/^\d+$/.test(digits) && digits.length <= maxDigits) return Number(digits);
  const message = `Enter a whole number of up to ${maxDigits} digits`;
  throw { kind: "invalid", message, field } satisfies Failure;
}

export function optionalNumber(field: string, text: string): number | null {
  return text.trim() === "" ? null : wholeNumber(field, text);
}
