import type { ReactNode } from "react";
import type { Finding, Remedy, Target, Token } from "../../bindings";
import { Button } from "../../components/Button";
import { defaultExpiry } from "../../lib/expiry";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { openRotation } from "../rotation/openRotation";
import { confirmRevoke } from "./confirmations";

const REMEDIES: Record<Remedy, { label: string; run: (target: Target, token: Token) => unknown }> =
  {
    narrowAccess: {
      label: "Narrow its access",
      run: (target, token) => openEditor({ target, token, proposal: { isFullAccess: false } }),
    },
    setExpiry: { label: "Set an expiry", run: proposeExpiry },
    rotate: { label: "Rotate it", run: openRotation },
    revoke: { label: "Revoke it", run: confirmRevoke },
  };

function proposeExpiry(target: Target, token: Token): unknown {
  return openEditor({ target, token, proposal: { expiresAt: defaultExpiry() } });
}

interface FindingsProps {
  target: Target;
  token: Token;
  findings: Finding[];
}

export function Findings({ target, token, findings }: FindingsProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  if (findings.length === 0) return null;
  return (
    <ul className="plain-list findings tone-warn" aria-label="Needs attention">
      {findings.map(({ kind, reason, remedy }) => (
        <li key={kind}>
          <p>{reason}</p>
          {!isReadOnly && (
            <Button variant="link" onPress={() => REMEDIES[remedy].run(target, token)}>
              {REMEDIES[remedy].label}
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}
