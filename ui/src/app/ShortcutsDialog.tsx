import type { ReactNode } from "react";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { MODIFIER, SHORTCUTS } from "./shortcuts";

const SECTIONS = [
  { title: "Anywhere", shortcuts: SHORTCUTS },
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

export default function ShortcutsDialog({ onClose }: { onClose: () => void }): ReactNode {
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
      {SECTIONS.map(({ title, shortcuts }) => (
        <section key={title} className="stack tight">
          <h3 className="caption">{title}</h3>
          {shortcuts.map(({ label, keys }) => (
            <p key={label} className="row">
              <span className="grow">{label}</span>
              {keys.map((key) => (
                <kbd key={key}>{key.replace(/^\+/, `${MODIFIER} `)}</kbd>
              ))}
            </p>
          ))}
        </section>
      ))}
    </Dialog>
  );
}
