import { showDialog } from "../../components/dialogs";
import { lazy } from "../../lib/lazy";
import { createStore } from "../../lib/store";

const SignInDialog = lazy(() => import("./SignInDialog"));

/** Counts sign-ins, so that a failure on show can tell that it has been put right. */
export const signIns = createStore(0);

const asking = new Set<string>();

/** Opens above whatever is on the screen, which stays as it is. */
export async function showSignIn(id: string): Promise<void> {
  if (asking.has(id)) return;
  asking.add(id);
  await showDialog((close) => <SignInDialog id={id} onClose={close} />);
  asking.delete(id);
}
