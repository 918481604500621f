import { type ReactNode, useState } from "react";
import { targetKey } from "../../app/queries";
import { useTargets } from "../../app/targets";
import type { Target, TokenDraft } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { Select } from "../../components/Fields";
import { duplicateOf } from "../editor/draft";
import { openEditor } from "../editor/openEditor";

/** Asks where to, and opens the editor there with the same settings. */
export function copyElsewhere(from: Target, draft: TokenDraft): Promise<void> {
  return showDialog((close) => <CopyDialog from={from} draft={draft} onClose={close} />);
}

interface CopyDialogProps {
  from: Target;
  draft: TokenDraft;
  onClose: () => void;
}

function CopyDialog({ from, draft, onClose }: CopyDialogProps): ReactNode {
  const choices = useTargets().filter((info) => info.key !== targetKey(from) && !info.isReadOnly);
  const [key, setKey] = useState(choices[0]?.key ?? "");
  const chosen = choices.find((info) => info.key === key);

  function review(): void {
    if (!chosen) return;
    onClose();
    void openEditor({
      target: chosen.target,
      proposal: { ...duplicateOf(draft), name: draft.name },
    });
  }

  return (
    <Dialog
      title={`Copy ${draft.name}`}
      onClose={onClose}
      onSubmit={review}
      footer={
        <>
          <Button onPress={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" isDisabled={!chosen}>
            Review in the editor
          </Button>
        </>
      }
    >
      <p>Only its settings travel. The copy gets a value of its own.</p>
      {choices.length > 0 ? (
        <Select
          label="Copy to"
          value={key}
          options={choices.map((info) => ({
            value: info.key,
            label: `${info.name} · ${info.label}`,
          }))}
          onChange={setKey}
        />
      ) : (
        <p className="soft">Add another tenant or a writable connection first.</p>
      )}
    </Dialog>
  );
}
