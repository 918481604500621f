import type { TokenDraft } from "../../bindings";
import { defaultExpiry } from "./expiry";

export function blankDraft(): TokenDraft {
  return {
    name: "",
    description: "",
    environment: null,
    expiresAt: defaultExpiry(),
    isFullAccess: false,
    permissions: [],
  };
}

/** The same settings under another name. An expiry that has passed gives way to the default. */
export function duplicateOf(draft: TokenDraft): TokenDraft {
  const hasExpired = draft.expiresAt !== null && Date.parse(draft.expiresAt) <= Date.now();
  return {
    ...draft,
    name: `${draft.name} (copy)`,
    expiresAt: hasExpired ? defaultExpiry() : draft.expiresAt,
  };
}
