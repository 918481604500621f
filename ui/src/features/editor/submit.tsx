import { commands, type Failure, type Plan } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { toastFailure } from "../../components/toast";
import { closeEditor, type EditorSession, editorSession } from "../../state/editorSession";
import { currentPlace, isCurrent, showToken } from "../../state/navigation";
import type { Stale } from "../changes/applyPlan";
import { PlannedDialog } from "../changes/ChangeDialog";
import { carryOut } from "../changes/carryOut";
import { type FormState, wholeDraft } from "./start";

/** Creates or saves, and closes the editor if that worked. A stale outcome is left to the form. */
export async function submit(session: EditorSession, form: FormState): Promise<Stale | null> {
  // The admin may leave while a slow server is answering.
  const hasLeft = (): boolean => editorSession.get() !== session;
  try {
    const stale = await planAndApply(session, form);
    if (!stale || !hasLeft()) return stale;
    const message = `Someone else changed ${form.draft.name} meanwhile.`;
    throw { kind: "conflict", field: null, message } satisfies Failure;
  } catch (failure) {
    if (hasLeft()) toastFailure(failure);
    throw failure;
  }
}

async function planAndApply(session: EditorSession, form: FormState): Promise<Stale | null> {
  const { target } = session;
  const { base } = form;
  const draft = await wholeDraft(form);
  const plan = await commands.planChange(
    target,
    base ? { kind: "edit", base: base.token, draft } : { kind: "create", draft },
  );
  const isAsked = plan.needs.kind !== "nothing";
  const typed = isAsked ? await confirm(session, plan) : null;
  if (isAsked && typed === null) return null;

  const result = await carryOut(target, plan, { typed, isValueSaved: false });
  if (result.outcome === "stale") return result;
  if (result.isInDoubt) return null;
  closeEditor(session);
  if (result.token && isCurrent(target) && currentPlace().tab === "tokens")
    showToken(result.token.id);
  void result.closed.then(() => session.resolve(true));
  return null;
}

/** Gives what the admin typed, or `null` if they went back to the form. */
async function confirm({ target, token }: EditorSession, plan: Plan): Promise<string | null> {
  let answer: string | null = null;
  const anyway = token ? "Save anyway" : "Create anyway";
  await showDialog((close) => (
    <PlannedDialog
      target={target}
      plan={plan}
      variant="primary"
      confirmLabel={plan.needs.kind === "typing" ? "Save changes" : anyway}
      cancelLabel="Keep editing"
      perform={async (_, typed) => {
        answer = typed;
        return null;
      }}
      onClose={close}
    />
  ));
  return answer;
}
