import type { ReactNode } from "react";
import type { InventoryRow, Standing, Status, Token } from "../../bindings";
import { RelativeTime } from "../../components/RelativeTime";
import { Tag, type Tone } from "../../components/Tag";

const STATUS_TONES: Record<Status, Tone> = {
  ACTIVE: "ok",
  EXPIRED: "neutral",
  REVOKED: "bad",
  OTHER: "warn",
};

export function StatusTag({ token, standing }: { token: Token; standing: Standing }): ReactNode {
  const { label, isReplaced } = standing;
  return (
    <Tag tone={isReplaced ? "info" : STATUS_TONES[token.status]} title={label}>
      {label}
    </Tag>
  );
}

export function AccessCell({ row }: { row: InventoryRow }): ReactNode {
  const { token, access, standing } = row;
  if (standing.concerns.some(({ kind }) => kind === "fullAccess"))
    return <Tag tone="warn">{access}</Tag>;
  return (
    <span className="token-access-text" title={token.permissionsSummary ?? access}>
      {access}
    </span>
  );
}

export function FindingsCell({ row }: { row: InventoryRow }): ReactNode {
  const labels = row.standing.concerns.map(({ label }) => label).join(", ");
  return (
    <span className="token-access-text text-warn" title={labels}>
      {labels}
    </span>
  );
}

export function ExpiresCell({
  row,
  clockOffset,
}: {
  row: InventoryRow;
  clockOffset: number;
}): ReactNode {
  const { token, standing } = row;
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
  return standing.concerns.some(({ kind }) => kind === "neverExpires" || kind === "expiresSoon") ? (
    <Tag tone="warn">{when}</Tag>
  ) : (
    when
  );
}
