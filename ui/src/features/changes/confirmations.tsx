import type { ReactNode } from "react";
import type { Target, Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { LastUsed } from "../../components/LastUsed";
import { ChangeDialog } from "./ChangeDialog";
import { performOn, type Sent } from "./carryOut";
import { usePlan } from "./usePlan";

const VERBS = { revoke: "Revoke", regenerate: "Regenerate", delete: "Delete" };

export function confirmRevoke(target: Target, token: Token): Promise<void> {
  return confirm({ target, token, kind: "revoke" });
}

export function confirmRegenerate(
  target: Target,
  token: Token,
  onSent?: Ending["onSent"],
): Promise<void> {
  return confirm({ target, token, kind: "regenerate", onSent });
}

export function confirmDelete(target: Target, token: Token): Promise<void> {
  return confirm({ target, token, kind: "delete" });
}

interface Ending {
  target: Target;
  token: Token;
  kind: keyof typeof VERBS;
  onSent?: (sent: Sent) => void;
}

function confirm(ending: Ending): Promise<void> {
  return showDialog((close) => <EndingDialog {...ending} onClose={close} />);
}

function EndingDialog({
  target,
  token,
  kind,
  onSent,
  onClose,
}: Ending & { onClose: () => void }): ReactNode {
  const planning = usePlan(target, { kind, id: token.id });
  const { tokenPreview } = planning.plan?.tokens[0] ?? token;
  return (
    <ChangeDialog
      {...{ target, planning, onClose }}
      title={`${VERBS[kind]} ${token.name}?`}
      confirmLabel={`${VERBS[kind]} token`}
      perform={performOn(target, { onSent })}
      subject={
        <p className="card row">
          <code className="grow">{tokenPreview}</code>
          <span className="soft">
            Last used: <LastUsed token={token} />
          </span>
        </p>
      }
    />
  );
}
