import type { ReactNode } from "react";
import type { Token } from "../bindings";
import { RelativeTime } from "./RelativeTime";

export function LastUsed({ token }: { token: Token }): ReactNode {
  if (token.unreadableLastUse !== null) return <span title={token.unreadableLastUse}>Unknown</span>;
  return token.lastUsedAt ? (
    <RelativeTime time={token.lastUsedAt} />
  ) : (
    <span className="soft">Never</span>
  );
}
