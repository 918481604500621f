import type { TokenDraft } from "../bindings";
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

/** For a copy of a token: its expiry, or the default if that has passed. */
export function futureExpiry({ expiresAt }: Pick<TokenDraft, "expiresAt">): string | null {
  return expiresAt !== null && Date.parse(expiresAt) <= Date.now() ? defaultExpiry() : expiresAt;
}

/** A draft for a duplicate: the same settings, with "(copy)" added to the name. */
export function duplicateOf(draft: TokenDraft): TokenDraft {
  return { ...draft, name: `${draft.name} (copy)`, expiresAt: futureExpiry(draft) };
}
