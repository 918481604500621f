import { LogIn } from "lucide-react";
import type { ReactNode } from "react";
import type { Failure } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { Empty } from "../../components/States";
import { showConnectionDialog } from "./actions";
import { useConnection, useSession } from "./queries";
import { showSignIn } from "./signIn";

/** The button that gets past a failure on a remote server, where there is one. */
export function ConnectionRemedy({ id, failure }: { id: string; failure: Failure }): ReactNode {
  const connection = useConnection(id);
  const edit = connection && (
    <Button onPress={() => showConnectionDialog(connection)}>Edit connection…</Button>
  );
  switch (failure.kind) {
    case "signInRequired":
    case "forbidden":
      return <Button onPress={() => showSignIn(id)}>Sign in</Button>;
    case "readOnly":
    case "wrongClient":
    case "notTgm":
    case "redirected":
    case "dns":
    case "refused":
    case "tls":
      return edit;
    default:
      return failure.field === "caFile" || failure.field === "allowPlainHttp" ? edit : null;
  }
}

/** Takes the place of the list. */
export function SignedOut({ id, failure }: { id: string; failure: Failure }): ReactNode {
  return (
    <Empty
      icon={<LogIn />}
      title="Sign in to see the tokens"
      action={
        <Button variant="primary" onPress={() => showSignIn(id)}>
          Sign in
        </Button>
      }
    >
      {failure.message}
    </Empty>
  );
}

/** Stands above an open form. A dialog opening by itself would catch the keys being typed. */
export function ExpiryNote({ id }: { id: string }): ReactNode {
  if (useSession(id).data?.state !== "expired") return null;
  return (
    <Note
      tone="warn"
      role="alert"
      isBanner
      action={<Button onPress={() => showSignIn(id)}>Sign in</Button>}
    >
      <b>Your sign-in has expired.</b> Sign in again to save. What you have entered is kept.
    </Note>
  );
}
