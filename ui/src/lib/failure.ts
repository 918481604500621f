import type { Failure, FailureKind } from "../bindings";

/** What to do about each kind of failure. Its message already says what happened. */
const ADVICE: Record<FailureKind, string> = {
  invalid: "Nothing was changed.",
  notFound: "It may have been deleted meanwhile. Refresh the list.",
  conflict: "Nothing was changed.",
  busy: "Wait for it to finish.",
  cancelled: "",
  signInRequired: "Sign in to carry on.",
  forbidden: "Sign in with an account that may manage API tokens.",
  readOnly: "To make changes, edit the connection and turn off read-only.",
  localOnly: "Choose a tenant on this computer to use it.",
  wrongClient: "Check the connection’s client id and sandbox.",
  notTgm: "Check that the address is the server’s API, not its web console.",
  redirected: "If you trust the new address, put it in the connection.",
  dns: "Check the spelling of the address, and your network or VPN.",
  refused: "Check the address and port, and that the server is running.",
  tls: "Check the connection’s address, CA file and client certificate.",
  proxy: "Check the connection’s proxy.",
  timeout: "Check your network or VPN, then try again.",
  network: "Check your network or VPN, then try again.",
  rateLimited: "Wait a moment, then try again.",
  replyTooLarge: "Check that the address is a TGM server’s API.",
  outcomeUnknown: "The change may have been made. Check the list before you try again.",
  serverError: "Try again. If it keeps happening, tell whoever runs the server.",
  serverStopped: "Start the local server to work with tenants on this computer.",
  portTaken: "Choose another port, or stop the program that uses this one.",
  folderHeld: "Stop the other server, then start this one.",
  tenantUnavailable:
    "Its file was left untouched. Restore a backup, or update the app if a newer version wrote it.",
  storage: "Check the free disk space and the folder’s permissions, then try again.",
  clipboard: "Try again, or select the text and copy it by hand.",
  internal: "Try again. The log folder, under Local server, has the details.",
};

export function adviceFor(failure: Failure): string {
  return ADVICE[failure.kind];
}

/** Whatever was thrown, as a `Failure`. */
export function asFailure(error: unknown): Failure {
  if (isFailure(error)) return error;
  const message = error instanceof Error ? error.message : String(error);
  return { kind: "internal", message, field: null };
}

/** The failure's message, if it belongs beside this field. */
export function fieldError(failure: Failure | null, field: string): string | undefined {
  return failure?.field === field ? failure.message : undefined;
}

function isFailure(error: unknown): error is Failure {
  return (
    typeof error === "object" &&
    error !== null &&
    "message" in error &&
    "kind" in error &&
    Object.hasOwn(ADVICE, String(error.kind))
  );
}
