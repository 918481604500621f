import type { Target, TokenDraft } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { targetKey } from "../../state/queries";
import { DestinationDialog } from "./DestinationDialog";

/** Asks for a destination, and opens the editor there with this token's settings. */
export function copyElsewhere(from: Target, draft: TokenDraft): Promise<void> {
  return showDialog((close) => (
    <DestinationDialog
      title={`Copy ${draft.name}`}
      isOffered={(target) => targetKey(target) !== targetKey(from)}
      like={draft}
      onClose={close}
    >
      The editor opens there with its settings. The copy gets a value of its own.
    </DestinationDialog>
  ));
}
