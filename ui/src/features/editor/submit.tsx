import { commands, type Failure, type SaveOutcome, type TokenDraft } from "../../bindings";
import { ask } from "../../components/ask";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { toast, toastFailure } from "../../components/toast";
import { closeEditor, type EditorSession, editorSession } from "../../state/editorSession";
import { currentPlace, isCurrent, showToken } from "../../state/navigation";
import { changeTarget } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { grantedNames } from "../permissions/grants";
import { issue, revealOutcome } from "../reveal/reveal";
import type { Base, FormState } from "./start";

type Conflict = Extract<SaveOutcome, { outcome: "conflict" }>;

/** Creates or saves, and closes the editor if that worked. A conflict is left to the form. */
export async function submit(
  session: EditorSession,
  { base, draft }: FormState,
): Promise<Conflict | null> {
  const [error] = (await commands.reviewDraft(base?.saved ?? null, draft)).errors;
  if (error) throw { kind: "invalid", ...error } satisfies Failure;
  const losesAllAccess = grantsNothing(draft) && !(base && grantsNothing(base.saved));
  if (losesAllAccess && !(await confirmNoPermissions(session))) return null;
  try {
    return await (base ? save(session, base, draft) : create(session, draft));
  } catch (failure) {
    // The admin may have left while a slow server was answering.
    if (editorSession.get() !== session) toastFailure(failure);
    throw failure;
  }
}

async function create(session: EditorSession, draft: TokenDraft): Promise<null> {
  const { target } = session;
  const outcome = await issue(target, commands.createToken(target, draft));
  const token = outcome.outcome === "issued" ? outcome.token : outcome.regenerate;
  if (token) {
    closeEditor(session);
    if (isCurrent(target) && currentPlace().tab === "tokens") showToken(token.id);
    void revealOutcome(target, token, outcome).then(() => session.resolve(true));
  } else if (outcome.outcome === "unknown") {
    throw { kind: "outcomeUnknown", field: null, message: outcome.message } satisfies Failure;
  }
  return null;
}

async function save(
  session: EditorSession,
  base: Base,
  draft: TokenDraft,
): Promise<Conflict | null> {
  const { target } = session;
  const outcome = await changeTarget(target, commands.saveToken(target, base.token, draft));
  if (outcome.outcome === "conflict") {
    if (editorSession.get() === session) return outcome;
    throw {
      kind: "conflict",
      field: null,
      message: `Someone else changed ${base.token.name} meanwhile.`,
    } satisfies Failure;
  }
  closeEditor(session);
  if (outcome.discrepancies.length === 0) toast(`Saved ${draft.name}`);
  else await reportDiscrepancies(session, outcome.discrepancies);
  session.resolve(true);
  return null;
}

function grantsNothing(draft: TokenDraft): boolean {
  return !draft.isFullAccess && grantedNames(draft.permissions).length === 0;
}

function confirmNoPermissions({ target, token }: EditorSession): Promise<boolean> {
  return ask({
    title: "No permissions are ticked",
    badge: <TargetBadge target={target} />,
    variant: "primary",
    confirmLabel: token ? "Save anyway" : "Create anyway",
    cancelLabel: "Keep editing",
    children: <p>Every call made with this token will be refused until it is given some.</p>,
  });
}

function reportDiscrepancies({ target }: EditorSession, discrepancies: string[]): Promise<void> {
  return showDialog((close) => (
    <Dialog
      role="alertdialog"
      title="Check what was saved"
      badge={<TargetBadge target={target} />}
      onClose={close}
      footer={
        <Button autoFocus onPress={close}>
          Close
        </Button>
      }
    >
      <p>The server accepted the edit, but reading the token back did not confirm all of it.</p>
      <ul>
        {discrepancies.map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
    </Dialog>
  ));
}
