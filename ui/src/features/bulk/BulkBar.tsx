import "./bulk.css";
import type { ReactNode } from "react";
import { type BulkAction, commands, type InventoryRow, type Target } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { toastFailure } from "../../components/toast";
import { formatNumber } from "../../lib/format";
import { lazy } from "../../lib/lazy";
import { changeListView } from "../../state/listView";
import { useTargetInfo } from "../../state/targets";
import { exportDefinitions } from "../definitions/exports";

const BulkDialog = lazy(() => import("./BulkDialog"));

export function BulkBar({ target, rows }: { target: Target; rows: InventoryRow[] }): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  if (rows.length === 0) return null;
  const tokens = rows.map((row) => row.token);
  const open = (action: BulkAction): Promise<void> =>
    showDialog((close) => (
      <BulkDialog target={target} tokens={tokens} initial={action} onClose={close} />
    ));
  const openSetExpiry = (): Promise<void> =>
    commands
      .startingDraft(target, null)
      .then(({ expiresAt }) => open({ kind: "setExpiry", expiresAt }), toastFailure);
  return (
    <section className="bulk-bar row wrap" aria-label="Selected tokens">
      <b>{formatNumber(rows.length)} selected</b>
      <Button variant="link" onPress={() => changeListView({ checked: new Set() })}>
        Clear
      </Button>
      <span className="grow" />
      <Button onPress={() => exportDefinitions(target, tokens)}>Export</Button>
      <Button isDisabled={isReadOnly} onPress={openSetExpiry}>
        Set expiry
      </Button>
      <Button variant="danger" isDisabled={isReadOnly} onPress={() => open({ kind: "revoke" })}>
        Revoke
      </Button>
      <Button variant="danger" isDisabled={isReadOnly} onPress={() => open({ kind: "delete" })}>
        Delete
      </Button>
    </section>
  );
}
