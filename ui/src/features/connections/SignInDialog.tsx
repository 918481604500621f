import { type ReactNode, useState } from "react";
import { commands } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { Dialog } from "../../components/Dialog";
import { TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { asFailure, fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { TargetBadge } from "../../state/targets";
import { KeyringNote } from "./KeyringNote";
import { afterSignIn, remote, useConnection } from "./queries";
import { ServerAddress } from "./ServerAddress";

type Method = "jwt" | "password";

const METHODS = [
  { value: "jwt", label: "Paste a JWT" },
  { value: "password", label: "E-mail and password" },
] as const;

export default function SignInDialog({
  id,
  onClose,
}: {
  id: string;
  onClose: () => void;
}): ReactNode {
  const connection = useConnection(id);
  const [method, setMethod] = useState<Method>("jwt");
  const [jwt, setJwt] = useState("");
  const [identifier, setIdentifier] = useState("");
  const [password, setPassword] = useState("");

  const signIn = useAction(async () => {
    try {
      await (method === "jwt"
        ? commands.signInWithJwt(id, jwt)
        : commands.signInWithPassword(id, identifier, password));
    } catch (error) {
      // Switch to the JWT field when the server does not accept passwords.
      if (asFailure(error).field === "jwt") setMethod("jwt");
      throw error;
    }
    await afterSignIn(id);
    onClose();
  });
  const { failure } = signIn;

  return (
    <Dialog
      title="Sign in"
      badge={<TargetBadge target={remote(id)} />}
      onClose={onClose}
      onSubmit={signIn.run}
      footer={<SubmitFooter label="Sign in" isPending={signIn.isPending} onCancel={onClose} />}
    >
      {connection && (
        <p className="card">
          <ServerAddress settings={connection.settings} />
        </p>
      )}
      <RadioGroup
        label="How to sign in"
        hideLabel
        variant="segments"
        options={METHODS}
        value={method}
        disabled={signIn.isPending}
        onChange={(chosen) => {
          setMethod(chosen);
          signIn.reset();
        }}
      />
      {method === "jwt" ? (
        <TextField
          label="JWT"
          type="password"
          placeholder="eyJ…"
          autoFocus
          hint="Works with single sign-on and two factors. Sign in to TGM in your browser, and copy the Authorization header of any request from its developer tools."
          value={jwt}
          onChange={setJwt}
          error={fieldError(failure, "jwt")}
        />
      ) : (
        <>
          <TextField
            label="E-mail"
            value={identifier}
            onChange={setIdentifier}
            error={fieldError(failure, "identifier")}
          />
          <TextField
            label="Password"
            type="password"
            hint={`Sent only to this server, first at ${connection?.settings.loginPath}, and never stored.`}
            value={password}
            onChange={setPassword}
            error={fieldError(failure, "password")}
          />
        </>
      )}
      <FailureNote failure={failure} except={["jwt", "identifier", "password"]} />
      <KeyringNote id={id} />
    </Dialog>
  );
}
