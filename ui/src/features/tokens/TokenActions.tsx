import type { ReactNode } from "react";
import type { Target, Token, TokenDraft } from "../../bindings";
import { Button } from "../../components/Button";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { duplicateOf } from "../../lib/draft";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { copyElsewhere } from "../definitions/copy";
import { exportDefinitions } from "../definitions/exports";
import { openRotation } from "../rotation/openRotation";
import { confirmDelete, confirmRegenerate, confirmRevoke } from "./confirmations";

interface TokenActionsProps {
  target: Target;
  token: Token;
  /** The token's settings, or `null` until its details have loaded. */
  draft: TokenDraft | null;
}

export function TokenActions({ target, token, draft }: TokenActionsProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  const isRevoked = token.status === "REVOKED";
  return (
    <div className="row wrap token-actions">
      {!isRevoked && (
        <>
          <Button isDisabled={isReadOnly} onPress={() => openEditor({ target, token })}>
            Edit
          </Button>
          {token.status === "ACTIVE" && (
            <Button isDisabled={isReadOnly} onPress={() => openRotation(target, token)}>
              Rotate
            </Button>
          )}
          <Button
            variant="danger"
            isDisabled={isReadOnly}
            onPress={() => confirmRevoke(target, token)}
          >
            Revoke
          </Button>
        </>
      )}
      <Menu trigger={<Button>More</Button>}>
        <MenuItem
          isDisabled={isReadOnly || !draft}
          onAction={() => draft && openEditor({ target, proposal: duplicateOf(draft) })}
        >
          Duplicate
        </MenuItem>
        <MenuItem isDisabled={!draft} onAction={() => draft && copyElsewhere(target, draft)}>
          Copy to…
        </MenuItem>
        <MenuItem isDisabled={!draft} onAction={() => exportDefinitions(target, [token])}>
          Export definition…
        </MenuItem>
        <MenuItem
          isDisabled={isReadOnly || isRevoked || token.status === "EXPIRED"}
          onAction={() => confirmRegenerate(target, token)}
        >
          Regenerate…
        </MenuItem>
        <MenuSeparator />
        <MenuItem isDanger isDisabled={isReadOnly} onAction={() => confirmDelete(target, token)}>
          Delete…
        </MenuItem>
      </Menu>
    </div>
  );
}
