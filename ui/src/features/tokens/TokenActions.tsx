import type { ReactNode } from "react";
import type { Operation, Target, Token, TokenDraft } from "../../bindings";
import { Button } from "../../components/Button";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { confirmDelete, confirmRegenerate, confirmRevoke } from "../changes/confirmations";
import { copyElsewhere } from "../definitions/copy";
import { exportDefinitions } from "../definitions/exports";
import { openRotation } from "../rotation/openRotation";

interface TokenActionsProps {
  target: Target;
  token: Token;
  allowed: Operation[];
  /** The token's settings, or `null` until its details have loaded. */
  draft: TokenDraft | null;
}

export function TokenActions({ target, token, allowed, draft }: TokenActionsProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  return (
    <div className="row wrap token-actions">
      {allowed.includes("edit") && (
        <Button isDisabled={isReadOnly} onPress={() => openEditor({ target, token })}>
          Edit
        </Button>
      )}
      {allowed.includes("rotate") && (
        <Button isDisabled={isReadOnly} onPress={() => openRotation(target, token)}>
          Rotate
        </Button>
      )}
      {allowed.includes("revoke") && (
        <Button
          variant="danger"
          isDisabled={isReadOnly}
          onPress={() => confirmRevoke(target, token)}
        >
          Revoke
        </Button>
      )}
      <Menu trigger={<Button>More</Button>}>
        <MenuItem
          isDisabled={isReadOnly || !draft}
          onAction={() =>
            draft && openEditor({ target, like: { ...draft, name: `${draft.name} (copy)` } })
          }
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
          isDisabled={isReadOnly || !allowed.includes("regenerate")}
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
