import type { ReactNode } from "react";
import { commands, type Theme } from "../bindings";
import { Button } from "../components/Button";
import { RadioGroup } from "../components/Choices";
import { Dialog } from "../components/Dialog";
import { FailureNote } from "../components/Note";
import { useAction } from "../lib/useAction";
import { refreshOverview, useOverview } from "../state/queries";
import { applyTheme } from "./theme";

const THEMES = [
  { value: "system", label: "Follow the system" },
  { value: "light", label: "Light" },
  { value: "dark", label: "Dark" },
] as const;

export default function AppearanceDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { theme } = useOverview();
  const choose = useAction(async (chosen: Theme) => {
    await commands.setTheme(chosen);
    applyTheme(chosen);
    await refreshOverview();
  });
  return (
    <Dialog title="Appearance" onClose={onClose} footer={<Button onPress={onClose}>Close</Button>}>
      <RadioGroup
        label="Theme"
        variant="segments"
        options={THEMES}
        value={theme}
        onChange={choose.run}
      />
      <FailureNote failure={choose.failure} />
    </Dialog>
  );
}
