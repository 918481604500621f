import {
  commands,
  type DescriptionParts,
  type Failure,
  type MatrixRow,
  type Token,
  type TokenDraft,
} from "../../bindings";
import type { EditorRequest } from "../../state/editorSession";

/** The token as the server holds it. */
export interface Base {
  token: Token;
  saved: TokenDraft;
}

export interface FormState {
  /** `null` for a new token. */
  base: Base | null;
  /** Its description is the one that the form started from. See `wholeDraft`. */
  draft: TokenDraft;
  description: DescriptionParts;
  resourceNames: string[];
  rows: MatrixRow[];
}

/** Loads the form. An edit fetches the token's details, since the list may be stale or partial. */
export async function loadForm({
  target,
  token,
  like,
  proposal,
}: EditorRequest): Promise<FormState> {
  const [resourceNames, details] = await Promise.all([
    commands.resourceNames(target),
    token && commands.tokenDetails(target, token.id),
  ]);
  if (details && !details.draft) {
    throw {
      kind: "serverError",
      field: null,
      message:
        "The server did not send all of this token’s settings, so saving could overwrite some.",
    } satisfies Failure;
  }
  const base = details?.draft ? { token: details.token, saved: details.draft } : null;
  let start = base?.saved ?? (await commands.startingDraft(target, null));
  if (like) start = await commands.startingDraft(target, { ...start, ...like });
  const draft = { ...start, ...(typeof proposal === "function" ? proposal(start) : proposal) };
  if (!base && target.kind === "remote") draft.environment = null;
  return layOut(resourceNames, base, draft);
}

/** Builds the matrix rows, and respells the draft's resource names to match them. */
export async function layOut(
  resourceNames: string[],
  base: Base | null,
  draft: TokenDraft,
): Promise<FormState> {
  const { rows, permissions } = await commands.buildMatrix(
    resourceNames,
    base?.saved.permissions ?? [],
    draft.permissions,
  );
  const description = await commands.splitDescription(draft.description);
  return { base, draft: { ...draft, permissions }, description, resourceNames, rows };
}

/** The draft, with the description and the owner as they have been typed. */
export async function wholeDraft({
  draft,
  description,
}: Pick<FormState, "draft" | "description">): Promise<TokenDraft> {
  return { ...draft, description: await commands.joinDescription(draft.description, description) };
}
