import type { ComponentProps } from "react";
import { showDialog } from "../components/dialogs";
import { lazy } from "../lib/lazy";

const ConfirmDialog = lazy(async () => ({
  default: (await import("../components/ConfirmDialog")).ConfirmDialog,
}));

type Question = Omit<ComponentProps<typeof ConfirmDialog>, "onConfirm" | "onClose">;

/** Asks a yes-or-no question. */
export async function ask(question: Question): Promise<boolean> {
  let isConfirmed = false;
  await showDialog((close) => (
    <ConfirmDialog
      {...question}
      onConfirm={() => {
        isConfirmed = true;
      }}
      onClose={close}
    />
  ));
  return isConfirmed;
}
