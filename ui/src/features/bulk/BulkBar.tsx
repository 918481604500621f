import "./bulk.css";
import type { ReactNode } from "react";
import type { Target, TokenRow } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { formatNumber } from "../../lib/format";
import { lazy } from "../../lib/lazy";
import { changeListView } from "../../state/listView";
import { useTargetInfo } from "../../state/targets";
import { exportDefinitions } from "../definitions/exports";
import type { Operation } from "./BulkDialog";

const BulkDialog = lazy(() => import("./BulkDialog"));

export function BulkBar({ target, rows }: { target: Target; rows: TokenRow[] }): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  if (rows.length === 0) return null;
  const tokens = rows.map((row) => row.token);
  const open = (operation: Operation): Promise<void> =>
    showDialog((close) => (
      <BulkDialog target={target} tokens={tokens} operation={operation} onClose={close} />
    ));
  return (
    <section className="bulk-bar row wrap" aria-label="Selected tokens">
      <b>{formatNumber(rows.length)} selected</b>
      <Button variant="link" onPress={() => changeListView({ checked: new Set() })}>
        Clear
      </Button>
      <span className="grow" />
      <Button onPress={() => exportDefinitions(target, tokens)}>Export</Button>
      <Button isDisabled={isReadOnly} onPress={() => open("expire")}>
        Set expiry
      </Button>
      <Button variant="danger" isDisabled={isReadOnly} onPress={() => open("revoke")}>
        Revoke
      </Button>
      <Button variant="danger" isDisabled={isReadOnly} onPress={() => open("delete")}>
        Delete
      </Button>
    </section>
  );
}
