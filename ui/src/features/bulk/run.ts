import type { Failure, FailureKind, Token } from "../../bindings";
import { asFailure } from "../../lib/failure";

/** `failure` is null if the change was made. */
export interface Result {
  token: Token;
  failure: Failure | null;
}

/** Failures that concern only one token. Any other kind would repeat for the rest. */
const OF_ONE_TOKEN: readonly FailureKind[] = [
  "invalid",
  "notFound",
  "conflict",
  "busy",
  "forbidden",
  "serverError",
];

export function stopsTheRun(failure: Failure | null | undefined): failure is Failure {
  return Boolean(failure && !OF_ONE_TOKEN.includes(failure.kind));
}

/**
 * Changes one token at a time, so that a cancel leaves none in doubt. Stops early on `signal`, or
 * on a failure that would repeat for the remaining tokens.
 */
export async function runInTurn(
  tokens: readonly Token[],
  change: (token: Token) => Promise<unknown>,
  signal: AbortSignal,
  onProgress: (done: number) => void,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const token of tokens) {
    if (signal.aborted) break;
    const failure = await change(token).then(() => null, asFailure);
    results.push({ token, failure });
    onProgress(results.length);
    if (stopsTheRun(failure)) break;
  }
  return results;
}
