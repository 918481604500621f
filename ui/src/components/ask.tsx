import type { ComponentProps } from "react";
import { lazy } from "../lib/lazy";
import { showDialog } from "./dialogs";

const ConfirmDialog = lazy(async () => ({
  default: (await import("./ConfirmDialog")).ConfirmDialog,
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
