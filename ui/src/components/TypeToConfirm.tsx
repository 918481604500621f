import { Copy } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { commands } from "../bindings";
import { Button } from "./Button";
import { TextField } from "./Fields";
import { toast, toastFailure } from "./toast";

interface TypeToConfirmProps {
  wanted: string;
  value: string;
  onChange: (value: string) => void;
  onEnter: () => void;
  error?: string;
}

/** The text to type, set apart so that it can be read and copied, and the field to type it in. */
export function TypeToConfirm({
  wanted,
  value,
  onChange,
  onEnter,
  error,
}: TypeToConfirmProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  // With `autoFocus`, a dialog beneath this one would take the focus back.
  useEffect(() => input.current?.focus(), []);
  const copy = (): Promise<void> =>
    commands.copyText(wanted).then(() => toast("Copied the text to type"), toastFailure);
  return (
    <div className="stack tight">
      <span className="field-label">Type this to confirm</span>
      <div className="card row text-to-type">
        <code className="grow break">{wanted}</code>
        <Button
          variant="quiet"
          isSmall
          icon={<Copy />}
          aria-label="Copy the text to type"
          onPress={copy}
        />
      </div>
      <TextField
        ref={input}
        label={`Type ${wanted} to confirm`}
        hideLabel
        hint={/[^\w ]/.test(wanted) && "Capitals count. Any dash or quote will do for another."}
        error={error}
        value={value}
        onChange={onChange}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          onEnter();
        }}
      />
    </div>
  );
}
