import { Fragment, type ReactNode } from "react";
import type { GrantLine, Token } from "../../bindings";
import { exactTime } from "../../lib/format";

/** `owner` is what to show as its owner. */
export function Facts({ token, owner }: { token: Token; owner: ReactNode }): ReactNode {
  return (
    <dl className="facts">
      <dt>Owner</dt>
      <dd>{owner}</dd>
      <dt>Preview</dt>
      <dd>
        <code>{token.tokenPreview}</code>
      </dd>
      <dt>Created</dt>
      <dd>{token.createdAt ? exactTime(token.createdAt) : "Unknown"}</dd>
      <dt>Last used</dt>
      <dd>
        {token.lastUsedAt ? exactTime(token.lastUsedAt) : (token.unreadableLastUse ?? "Never")}
      </dd>
      <dt>{token.status === "EXPIRED" ? "Expired" : "Expires"}</dt>
      <dd>{token.expiresAt ? exactTime(token.expiresAt) : (token.unreadableExpiry ?? "Never")}</dd>
    </dl>
  );
}

export function Grants({ token, grants }: { token: Token; grants: GrantLine[] }): ReactNode {
  if (token.isFullAccess) return <p>Full access: everything, including resources added later.</p>;
  if (grants.length === 0)
    return (
      <p className="soft">
        {token.permissions ? "None. Every call is refused." : "The server did not list them."}
      </p>
    );
  return (
    <dl className="facts">
      {grants.map(({ label, actions }) => (
        <Fragment key={label + actions}>
          <dt>{label}</dt>
          <dd className="sentence">{actions}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
