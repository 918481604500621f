import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { lazy } from "../../lib/lazy";
import { signIns } from "../../lib/useAction";

const SignInDialog = lazy(() => import("./SignInDialog"));

const asking = new Set<string>();

/** Opens above whatever is on the screen, which stays as it is. */
export async function showSignIn(id: string): Promise<void> {
  if (asking.has(id)) return;
  asking.add(id);
  await showDialog((close) => <SignInDialog id={id} onClose={close} />);
  asking.delete(id);
}

/** The write that was refused is not sent again by itself, and the admin must know that. */
export async function signInAfterRefusal(id: string): Promise<void> {
  const before = signIns.get();
  await showSignIn(id);
  if (signIns.get() > before) toast("Signed in. The change was not made: try again.");
}
