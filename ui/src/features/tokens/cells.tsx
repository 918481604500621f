import type { ReactNode } from "react";
import type { Status, Token, TokenRow } from "../../bindings";
import { RelativeTime } from "../../components/RelativeTime";
import { Tag, type Tone } from "../../components/Tag";

const STATUS_TONES: Record<Status, Tone> = {
  ACTIVE: "ok",
  EXPIRED: "neutral",
  REVOKED: "bad",
  OTHER: "warn",
};

export function StatusTag({ token }: { token: Token }): ReactNode {
  return (
    <Tag tone={STATUS_TONES[token.status]} title={token.statusLabel}>
      {token.statusLabel}
    </Tag>
  );
}

export function AccessCell({ row }: { row: TokenRow }): ReactNode {
  const { token, access, findings } = row;
  if (findings.some(({ kind }) => kind === "fullAccess")) return <Tag tone="warn">{access}</Tag>;
  return (
    <span className="token-access-text" title={token.permissionsSummary ?? access}>
      {access}
    </span>
  );
}

export function LastUsedCell({ token }: { token: Token }): ReactNode {
  if (token.unreadableLastUse !== null) return <span title={token.unreadableLastUse}>Unknown</span>;
  return token.lastUsedAt ? (
    <RelativeTime time={token.lastUsedAt} />
  ) : (
    <span className="soft">Never</span>
  );
}

export function ExpiresCell({
  row,
  clockOffset,
}: {
  row: TokenRow;
  clockOffset: number;
}): ReactNode {
  const { token, findings } = row;
  if (token.status === "REVOKED") return <span className="soft">—</span>;
  if (token.unreadableExpiry !== null) return <span title={token.unreadableExpiry}>Unknown</span>;
  const when = token.expiresAt ? (
    <RelativeTime
      time={token.expiresAt}
      clockOffset={clockOffset}
      isUpcoming={token.status !== "EXPIRED"}
    />
  ) : (
    "Never"
  );
  return findings.some(({ kind }) => kind === "neverExpires" || kind === "expiresSoon") ? (
    <Tag tone="warn">{when}</Tag>
  ) : (
    when
  );
}
