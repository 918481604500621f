import { type ReactNode, useState } from "react";
import type { BulkAction, Plan, Target, Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { fieldError } from "../../lib/failure";
import { count, formatNumber } from "../../lib/format";
import { ChangeDialog } from "../changes/ChangeDialog";
import { usePlan } from "../changes/usePlan";
import { ExpiryField } from "../editor/ExpiryField";
import { BulkRun } from "./BulkRun";

const NAMED = 5;
const LABELS: Record<BulkAction["kind"], { verb: string; done: string }> = {
  revoke: { verb: "Revoke", done: "Revoked" },
  delete: { verb: "Delete", done: "Deleted" },
  setExpiry: { verb: "Set the expiry of", done: "Changed" },
};

interface BulkDialogProps {
  target: Target;
  tokens: Token[];
  initial: BulkAction;
  onClose: () => void;
}

export default function BulkDialog({
  target,
  tokens,
  initial,
  onClose,
}: BulkDialogProps): ReactNode {
  const [action, setAction] = useState(initial);
  const [isIncomplete, setIncomplete] = useState(false);
  const planning = usePlan(target, { kind: "bulk", ids: tokens.map(({ id }) => id), action });
  const { verb, done } = LABELS[action.kind];
  const title = `${verb} ${count(tokens.length, "token")}`;
  const named = planning.plan?.tokens ?? tokens;

  async function start(plan: Plan, typed: string): Promise<null> {
    void showDialog((close) => (
      <BulkRun {...{ target, plan, typed, title, done }} onClose={close} />
    ));
    return null;
  }

  return (
    <ChangeDialog
      {...{ target, planning, onClose }}
      title={`${title}?`}
      variant={action.kind === "setExpiry" ? "primary" : "destructive"}
      confirmLabel={title}
      isDisabled={isIncomplete}
      perform={start}
      subject={
        <ul className="card plain-list">
          {named.slice(0, NAMED).map((token) => (
            <li key={token.id} className="row">
              <span className="truncate grow">{token.name}</span>
              <code className="soft">{token.tokenPreview}</code>
            </li>
          ))}
          {named.length > NAMED && (
            <li className="soft">and {formatNumber(named.length - NAMED)} more</li>
          )}
        </ul>
      }
    >
      {action.kind === "setExpiry" && planning.plan && (
        <ExpiryField
          target={target}
          value={action.expiresAt}
          onChange={(expiresAt) => setAction({ kind: "setExpiry", expiresAt })}
          onIncomplete={setIncomplete}
          error={fieldError(planning.refusal, "expiresAt")}
        />
      )}
    </ChangeDialog>
  );
}
