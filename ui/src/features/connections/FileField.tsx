import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { type FieldProps, TextField } from "../../components/Fields";

interface FileFieldProps extends FieldProps {
  /** Names the button and its dialog: "Choose a CA file". */
  action: string;
  placeholder: string;
  value: string;
  onChange: (path: string) => void;
}

/** A certificate's or a key's path, typed or chosen. */
export function FileField({ action, ...field }: FileFieldProps): ReactNode {
  async function choose(): Promise<void> {
    const path = await commands.chooseCertificateFile(action);
    if (path !== null) field.onChange(path);
  }

  return (
    <div className="file-field">
      <TextField {...field} />
      <Button aria-label={action} onPress={choose}>
        Choose
      </Button>
    </div>
  );
}
