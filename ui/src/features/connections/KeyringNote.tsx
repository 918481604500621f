import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { toastFailure } from "../../components/toast";
import { useAction } from "../../lib/useAction";
import { refreshSession, useSession } from "./queries";

export function KeyringNote({ id, isBanner }: { id: string; isBanner?: boolean }): ReactNode {
  const { data: session } = useSession(id);
  const ask = useAction(() =>
    commands.askKeyringAgain(id).then(() => refreshSession(id), toastFailure),
  );
  if (!session?.keyringProblem) return null;
  const action = session.canAskKeyringAgain && (
    <Button isSmall isPending={ask.isPending} onPress={() => ask.run()}>
      Ask the keyring again
    </Button>
  );
  return (
    <Note tone="warn" role="status" isBanner={isBanner} action={action}>
      {session.keyringProblem} Sign-in lasts until you quit the app, and no credential is written to
      disk.
    </Note>
  );
}
