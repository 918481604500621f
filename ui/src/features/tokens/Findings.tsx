import type { ReactNode } from "react";
import {
  type Concern,
  type ConcernRemedy,
  commands,
  type Target,
  type Token,
} from "../../bindings";
import { Button } from "../../components/Button";
import { toastFailure } from "../../components/toast";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { confirmRevoke } from "../changes/confirmations";
import { openRotation } from "../rotation/openRotation";

interface RemedyButton {
  label: string;
  run: (target: Target, token: Token) => unknown;
}

const REMEDIES: Record<ConcernRemedy, RemedyButton | null> = {
  narrowAccess: {
    label: "Narrow its access",
    run: (target, token) => openEditor({ target, token, proposal: { isFullAccess: false } }),
  },
  setExpiry: { label: "Set an expiry", run: proposeExpiry },
  rotate: { label: "Rotate it", run: openRotation },
  revoke: { label: "Revoke it", run: confirmRevoke },
  // These two have their buttons in the rotation's own section.
  finishRotation: null,
  extendOverlap: null,
};

function proposeExpiry(target: Target, token: Token): unknown {
  return commands
    .startingDraft(target, null)
    .then(({ expiresAt }) => openEditor({ target, token, proposal: { expiresAt } }), toastFailure);
}

interface FindingsProps {
  target: Target;
  token: Token;
  concerns: Concern[];
}

export function Findings({ target, token, concerns }: FindingsProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  if (concerns.length === 0) return null;
  return (
    <ul className="plain-list findings tone-warn" aria-label="Needs attention">
      {concerns.map(({ kind, label, reason, remedy }) => (
        <li key={kind}>
          <b>{label}</b>
          <p>{reason}</p>
          {!isReadOnly && REMEDIES[remedy] && (
            <Button variant="link" onPress={() => REMEDIES[remedy]?.run(target, token)}>
              {REMEDIES[remedy].label}
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}
