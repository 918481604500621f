import { commands, type Failure, type Target, type Token } from "../../bindings";
import { toastSavedPath } from "../../components/saved";
import { toastFailure } from "../../components/toast";
import { withProgress } from "../../state/details";
import { queryClient } from "../../state/queries";
import { tokensQuery } from "../../state/tokenQueries";

export function exportDefinitions(target: Target, tokens: readonly Token[]): Promise<void> {
  const ids = tokens.map((token) => token.id);
  return toastSavedPath(commands.exportDefinitions(target, ids));
}

/** A revoked token is left out: importing it would bring its access back. */
export async function exportAllDefinitions(target: Target): Promise<void> {
  try {
    const { rows, incomplete } = await queryClient.fetchQuery(tokensQuery(target));
    const tokens = rows.map((row) => row.token).filter((token) => token.status !== "REVOKED");
    const problem = incomplete ?? (tokens.length === 0 ? "There are no tokens to export." : null);
    if (problem) throw { kind: "conflict", field: null, message: problem } satisfies Failure;
    await exportDefinitions(target, tokens);
  } catch (error) {
    toastFailure(error);
  }
}

export function exportTokenList(target: Target): Promise<void> {
  return toastSavedPath(withProgress(target, commands.exportTokenList(target)));
}

export function exportExpiries(target: Target): Promise<void> {
  return toastSavedPath(withProgress(target, commands.exportExpiries(target)));
}
