import { startAttempt, toast } from "./toast";

/** Reports on a command that saves a file, and gives `null` if its dialog is cancelled. */
export function toastSavedPath(saving: Promise<string | null>): Promise<void> {
  return saving.then((path) => {
    if (path !== null) toast(`Saved ${path}`);
  }, startAttempt("save a file"));
}
