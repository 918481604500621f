import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { lazy } from "../../lib/lazy";
import { signIns } from "../../lib/useAction";

const SignInDialog = lazy(() => import("./SignInDialog"));

const openSignInDialogs = new Set<string>();

/**
 * Opens the sign-in dialog over the current view, unless it is already open for this connection.
 */
export async function showSignIn(id: string): Promise<void> {
  if (openSignInDialogs.has(id)) return;
  openSignInDialogs.add(id);
  await showDialog((close) => <SignInDialog id={id} onClose={close} />);
  openSignInDialogs.delete(id);
}

/** Asks for a sign-in after a refused write, then says that the write was not sent again. */
export async function signInAfterRefusal(id: string): Promise<void> {
  const before = signIns.get();
  await showSignIn(id);
  if (signIns.get() > before) toast("Signed in. The change was not made: try again.", "warn");
}
