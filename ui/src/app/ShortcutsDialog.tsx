import type { ReactNode } from "react";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";

const SECTIONS = [
  {
    title: "In the list",
    shortcuts: [
      { label: "Choose a token", keys: ["↑", "↓"] },
      { label: "Tick it", keys: ["Space"] },
    ],
  },
  {
    title: "In the editor",
    shortcuts: [
      { label: "Move in the matrix", keys: ["↑", "↓", "←", "→"] },
      { label: "Tick a permission", keys: ["Space"] },
      { label: "Create or save", keys: ["+Enter"] },
    ],
  },
];

interface ShortcutsDialogProps {
  /** The shortcuts that work in every view. */
  anywhere: { label: string; keys: string[] }[];
  /** What a key's leading `+` stands for on this system. */
  modifier: string;
  onClose: () => void;
}

export default function ShortcutsDialog({
  anywhere,
  modifier,
  onClose,
}: ShortcutsDialogProps): ReactNode {
  const sections = [{ title: "Anywhere", shortcuts: anywhere }, ...SECTIONS];
  return (
    <Dialog
      title="Keyboard shortcuts"
      onClose={onClose}
      footer={
        <Button autoFocus onPress={onClose}>
          Close
        </Button>
      }
    >
      {sections.map(({ title, shortcuts }) => (
        <section key={title} className="stack tight">
          <h3 className="caption">{title}</h3>
          {shortcuts.map(({ label, keys }) => (
            <p key={label} className="row">
              <span className="grow">{label}</span>
              {keys.map((key) => (
                <kbd key={key}>{key.replace(/^\+/, `${modifier} `)}</kbd>
              ))}
            </p>
          ))}
        </section>
      ))}
    </Dialog>
  );
}
