import { LogIn } from "lucide-react";
import type { ReactNode } from "react";
import type { Failure } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { Empty } from "../../components/States";
import { showConnectionDialog } from "./actions";
import { useConnection, useSession } from "./queries";
import { showSignIn } from "./signIn";

/** A file can go, and a password be missing from the keyring, after the form has accepted them. */
const SETTINGS_THAT_FAIL_LATER = [
  "caFile",
  "allowPlainHttp",
  "certificateFile",
  "keyFile",
  "certificatePassword",
  "proxyPassword",
  "proxyAddress",
];

/** The button that fixes a failure on a remote server, such as Sign in, if there is one. */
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
    case "proxy":
    case "timeout":
      return edit;
    default:
      return SETTINGS_THAT_FAIL_LATER.includes(failure.field ?? "") ? edit : null;
  }
}

interface SignedOutProps {
  id: string;
  failure: Failure;
  /** Given if there is an earlier list to show. */
  onShowLast?: () => void;
}

/** Shown in place of the token list while the admin is signed out. */
export function SignedOut({ id, failure, onShowLast }: SignedOutProps): ReactNode {
  return (
    <Empty
      icon={<LogIn />}
      title="Sign in to see the tokens"
      action={
        <>
          <Button variant="primary" onPress={() => showSignIn(id)}>
            Sign in
          </Button>
          {onShowLast && (
            <Button variant="link" onPress={onShowLast}>
              Show them as last seen
            </Button>
          )}
        </>
      }
    >
      {failure.message}
    </Empty>
  );
}

/** Warns above a form that the sign-in expired. A dialog would steal the keys being typed. */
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
