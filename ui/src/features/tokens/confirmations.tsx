import type { ReactNode } from "react";
import { commands, type Target, type Token } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { toast } from "../../components/toast";
import { changeTarget } from "../../state/queries";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { issue, revealOutcome } from "../reveal/reveal";
import { LastUsedCell } from "./cells";

export function confirmRevoke(target: Target, token: Token): Promise<void> {
  return confirm({
    target,
    token,
    verb: "Revoke",
    consequence:
      "Every call made with it is refused from now on. It stays in the list, but can never be made to work again.",
    perform: async () => {
      await changeTarget(target, commands.revokeToken(target, token.id));
      toast(`Revoked ${token.name}`);
    },
  });
}

export function confirmRegenerate(target: Target, token: Token): Promise<void> {
  return confirm({
    target,
    token,
    verb: "Regenerate",
    consequence:
      "Its current value stops at once, and whatever uses it fails until it has the new one. Its settings stay.",
    perform: async () => {
      const outcome = await issue(target, commands.regenerateToken(target, token.id));
      void revealOutcome(target, token, outcome);
    },
  });
}

export function confirmDelete(target: Target, token: Token): Promise<void> {
  return confirm({
    target,
    token,
    verb: "Delete",
    consequence:
      "Every call made with it is refused from now on, and it leaves the list with its settings. This cannot be undone.",
    perform: async () => {
      await changeTarget(target, commands.deleteToken(target, token.id));
      toast(`Deleted ${token.name}`);
    },
  });
}

interface Confirmation {
  target: Target;
  token: Token;
  verb: string;
  consequence: string;
  perform: () => Promise<void>;
}

function confirm(confirmation: Confirmation): Promise<void> {
  return showDialog((close) => <TokenConfirmation {...confirmation} onClose={close} />);
}

function TokenConfirmation({
  target,
  token,
  verb,
  consequence,
  perform,
  onClose,
}: Confirmation & { onClose: () => void }): ReactNode {
  const { isProduction } = useTargetInfo(target);
  return (
    <ConfirmDialog
      title={`${verb} ${token.name}?`}
      badge={<TargetBadge target={target} />}
      confirmLabel={`${verb} token`}
      mustType={isProduction ? token.name : undefined}
      remedy={(failure) => <FailureRemedy target={target} failure={failure} />}
      onConfirm={perform}
      onClose={onClose}
    >
      <p className="card row">
        <code className="grow">{token.tokenPreview}</code>
        <span className="soft">
          Last used: <LastUsedCell token={token} />
        </span>
      </p>
      <p>{consequence}</p>
    </ConfirmDialog>
  );
}
