import type { ReactNode } from "react";
import { Button } from "./Button";

interface SubmitFooterProps {
  label: string;
  isPending: boolean;
  onCancel: () => void;
}

/** The usual footer of a dialog that is a form. */
export function SubmitFooter({ label, isPending, onCancel }: SubmitFooterProps): ReactNode {
  return (
    <>
      <Button onPress={onCancel}>Cancel</Button>
      <Button type="submit" variant="primary" isPending={isPending}>
        {label}
      </Button>
    </>
  );
}
