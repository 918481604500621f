import { commands, type DefinitionEntry, type DefinitionFile, type Target } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { startAttempt, toast } from "../../components/toast";
import { count } from "../../lib/format";
import type { EditorRequest } from "../../state/editorSession";
import { openEditor } from "../../state/openEditor";
import { ImportDialog, isOpen } from "./ImportDialog";

/** Reads a file, and takes the admin through the editor for each definition that they pick. */
export async function importDefinitions(target: Target): Promise<void> {
  const fail = startAttempt("import definitions");
  const file = await commands.importDefinitions(target).catch(fail);
  if (!file) return;
  const saved = new Set<DefinitionEntry>();
  do {
    const next = await pick(target, file, saved);
    if (!next) break;
    if (await openEditor(editorRequest(target, next))) saved.add(next);
  } while (file.entries.some((entry) => isOpen(entry, saved)));
  if (saved.size > 0) toast(`Imported ${count(saved.size, "token")}`);
}

/** An edit of the definition's token if it has one, else a new token. */
function editorRequest(target: Target, { definition, compared }: DefinitionEntry): EditorRequest {
  const proposal = compared?.draft ?? definition.draft;
  return { target, token: compared?.token ?? undefined, proposal, notes: definition.warnings };
}

async function pick(
  target: Target,
  file: DefinitionFile,
  saved: ReadonlySet<DefinitionEntry>,
): Promise<DefinitionEntry | undefined> {
  let picked: DefinitionEntry | undefined;
  await showDialog((close) => (
    <ImportDialog
      {...{ target, file, saved }}
      onReview={(entry) => {
        picked = entry;
        close();
      }}
      onClose={close}
    />
  ));
  return picked;
}
