import { commands, type Definition, type DefinitionFile, type Target } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { startAttempt, toast } from "../../components/toast";
import { count } from "../../lib/format";
import { openEditor } from "../../state/openEditor";
import { ImportDialog } from "./ImportDialog";

/** Reads a file, and takes the admin through the editor for each definition that they pick. */
export async function importDefinitions(target: Target): Promise<void> {
  const fail = startAttempt("import definitions");
  const file = await commands.importDefinitions(target).catch(fail);
  if (!file) return;
  const created = new Set<Definition>();
  while (created.size < file.entries.length) {
    const next = await pick(target, file, created);
    if (!next) break;
    if (await openEditor({ target, proposal: next.draft, notes: next.warnings })) created.add(next);
  }
  if (created.size > 0) toast(`Imported ${count(created.size, "token")}`);
}

async function pick(
  target: Target,
  file: DefinitionFile,
  created: ReadonlySet<Definition>,
): Promise<Definition | undefined> {
  let picked: Definition | undefined;
  await showDialog((close) => (
    <ImportDialog
      {...{ target, file, created }}
      onReview={(definition) => {
        picked = definition;
        close();
      }}
      onClose={close}
    />
  ));
  return picked;
}
