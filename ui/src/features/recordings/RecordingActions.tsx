import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { toastSavedPath } from "../../components/saved";
import { ForwardingDialog } from "../forwarding/ForwardingDialog";
import { showDeleteAllRecordings } from "./actions";
import { ImportRecordingsDialog } from "./ImportRecordingsDialog";
import { useRecordings } from "./queries";

export function RecordingActions({ tenant }: { tenant: string }): ReactNode {
  const total = useRecordings(tenant).data?.space.count ?? 0;
  const openForwarding = (): Promise<void> =>
    showDialog((close) => <ForwardingDialog tenant={tenant} onClose={close} />);
  const openImport = (): Promise<void> =>
    showDialog((close) => <ImportRecordingsDialog tenant={tenant} onClose={close} />);
  return (
    <>
      <Button onPress={openForwarding}>Record from a server…</Button>
      <Menu trigger={<Button icon={<Ellipsis />} aria-label="Recording actions" />}>
        <MenuItem hint="HAR, from this app or a browser." onAction={openImport}>
          Import recordings…
        </MenuItem>
        <MenuItem
          hint="HAR, with the data of every reply."
          isDisabled={total === 0}
          onAction={() => toastSavedPath(commands.exportRecordings(tenant))}
        >
          Export recordings…
        </MenuItem>
        <MenuSeparator />
        <MenuItem
          isDanger
          isDisabled={total === 0}
          onAction={() => showDeleteAllRecordings(tenant, total)}
        >
          Delete all recordings…
        </MenuItem>
      </Menu>
    </>
  );
}
