import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { commands, type Target, type Token } from "../../bindings";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { Note } from "../../components/Note";
import { blankDraft } from "../../lib/draft";
import { defaultExpiry } from "../../lib/expiry";
import { count, formatNumber } from "../../lib/format";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { ExpiryField } from "../editor/ExpiryField";
import { BulkRun } from "./BulkRun";

export type Operation = "revoke" | "delete" | "expire";

const NAMED = 5;
const WORDS: Record<Operation, { verb: string; done: string; consequence: string }> = {
  revoke: {
    verb: "Revoke",
    done: "Revoked",
    consequence: "Every call made with them is refused from now on, and that cannot be undone.",
  },
  delete: {
    verb: "Delete",
    done: "Deleted",
    consequence:
      "Every call made with them is refused from now on, and they leave the list with their settings. This cannot be undone.",
  },
  expire: {
    verb: "Set the expiry of",
    done: "Changed",
    consequence: "Each gets this expiry, whether it is sooner or later than its own.",
  },
};

interface BulkDialogProps {
  target: Target;
  tokens: Token[];
  operation: Operation;
  onClose: () => void;
}

export default function BulkDialog({
  target,
  tokens,
  operation,
  onClose,
}: BulkDialogProps): ReactNode {
  const { isProduction } = useTargetInfo(target);
  const [expiresAt, setExpiresAt] = useState<string | null>(defaultExpiry);
  const [isIncomplete, setIncomplete] = useState(false);
  const { verb, done, consequence } = WORDS[operation];
  const title = `${verb} ${count(tokens.length, "token")}`;
  const { data: review } = useQuery({
    queryKey: ["review", expiresAt],
    queryFn: () => commands.reviewDraft(null, { ...blankDraft(), expiresAt }),
    gcTime: 0,
  });
  const error = review?.errors.find(({ field }) => field === "expiresAt")?.message;
  const expired = tokens.filter((token) => token.status === "EXPIRED").length;

  function change({ id }: Token): Promise<unknown> {
    if (operation === "revoke") return commands.revokeToken(target, id);
    if (operation === "delete") return commands.deleteToken(target, id);
    return commands.setExpiry(target, id, expiresAt);
  }

  return (
    <ConfirmDialog
      title={`${title}?`}
      badge={<TargetBadge target={target} />}
      variant={operation === "expire" ? "primary" : "destructive"}
      confirmLabel={title}
      isDisabled={isIncomplete || error !== undefined}
      mustType={isProduction ? String(tokens.length) : undefined}
      onConfirm={() => {
        void showDialog((close) => (
          <BulkRun {...{ target, tokens, title, done, change }} onClose={close} />
        ));
      }}
      onClose={onClose}
    >
      <ul className="card plain-list">
        {tokens.slice(0, NAMED).map((token) => (
          <li key={token.id} className="row">
            <span className="truncate grow">{token.name}</span>
            <code className="soft">{token.tokenPreview}</code>
          </li>
        ))}
        {tokens.length > NAMED && (
          <li className="soft">and {formatNumber(tokens.length - NAMED)} more</li>
        )}
      </ul>
      {operation === "expire" && (
        <ExpiryField
          value={expiresAt}
          onChange={setExpiresAt}
          onIncomplete={setIncomplete}
          error={error}
        />
      )}
      <p>{consequence}</p>
      {operation === "expire" && expired > 0 && (
        <Note tone="warn">{count(expired, "expired token")} will work again.</Note>
      )}
    </ConfirmDialog>
  );
}
