import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ShieldAlert } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import {
  type Change,
  commands,
  type DescriptionParts,
  type Permission,
  type TokenDraft,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { FailureNote, Note } from "../../components/Note";
import { toastFailure } from "../../components/toast";
import { fieldError } from "../../lib/failure";
import { count } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { useCloseGuard } from "../../state/closeGuard";
import { type EditorSession, leaveEditor } from "../../state/editorSession";
import { useClockOffset } from "../../state/simulation";
import { summarise } from "../permissions/grants";
import { PermissionsPane } from "../permissions/PermissionsPane";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { FIELDS, SettingsFields } from "./SettingsFields";
import { type FormState, layOut, wholeDraft } from "./start";
import { submit } from "./submit";

export function EditorForm({
  session,
  initial,
}: {
  session: EditorSession;
  initial: FormState;
}): ReactNode {
  const { target } = session;
  const [form, setForm] = useState(initial);
  const { base, draft, description, resourceNames, rows } = form;
  const saved = base?.saved ?? null;
  const [isDateIncomplete, setDateIncomplete] = useState(false);
  const [theirChanges, setTheirChanges] = useState<Change[]>([]);
  const [attempts, setAttempts] = useState(0);
  const fields = useRef<HTMLDivElement>(null);

  const clockOffset = useClockOffset(target);
  const review = useQuery({
    queryKey: ["review", saved, draft, description, clockOffset],
    queryFn: async () =>
      commands.reviewDraft(saved, await wholeDraft({ draft, description }), clockOffset / 1000),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const { changes = [], errors = [] } = review.data ?? {};

  const save = useAction(async () => {
    try {
      const stale = isDateIncomplete ? null : await submit(session, form);
      if (!stale) return;
      const { request, before } = stale.plan;
      if (request.kind === "edit" && before)
        setForm(await layOut(resourceNames, { token: request.base, saved: before }, request.draft));
      setTheirChanges(stale.changes);
    } finally {
      setAttempts(attempts + 1);
    }
  });
  useEffect(() => {
    if (attempts > 0 && !save.isPending)
      fields.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [attempts, save.isPending]);

  const isDirty = saved
    ? changes.length > 0
    : JSON.stringify([draft, description]) !== JSON.stringify([initial.draft, initial.description]);
  const canSave = !saved || isDirty;
  useCloseGuard(isDirty ? "Your changes in the editor have not been saved." : null);
  useEffect(() => {
    const idle = isDirty ? "unsaved" : "none";
    session.work = save.isPending ? "saving" : idle;
  }, [session, isDirty, save.isPending]);

  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (
      event.key === "Enter" &&
      (event.ctrlKey || event.metaKey) &&
      canSave &&
      !document.querySelector(".veil")
    )
      void save.run();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener("keydown", listener);
    return () => window.removeEventListener("keydown", listener);
  }, []);

  function change(fresh: Partial<TokenDraft>): void {
    setForm((current) => ({ ...current, draft: { ...current.draft, ...fresh } }));
    if (save.failure?.field) save.reset();
  }

  function describe(fresh: Partial<DescriptionParts>): void {
    setForm((current) => ({ ...current, description: { ...current.description, ...fresh } }));
    if (save.failure?.field) save.reset();
  }

  function applyTemplate(permissions: Permission[]): void {
    layOut(resourceNames, base, { ...draft, permissions }).then(
      (laidOut) => setForm({ ...laidOut, description }),
      toastFailure,
    );
  }

  function errorOf(field: string): string | undefined {
    if (field === "expiresAt" && isDateIncomplete) return "Complete the date and time";
    // Report an empty name only after the admin has tried to save.
    const isEarly = field === "name" && draft.name === "" && attempts === 0;
    return (
      fieldError(save.failure, field) ??
      (isEarly ? undefined : errors.find((error) => error.field === field)?.message)
    );
  }

  return (
    <>
      {theirChanges.length > 0 && (
        <Note tone="warn" role="alert" isBanner>
          <b>Someone else changed this token meanwhile, so nothing was saved.</b> Your edits now
          stand on top of theirs: check them, and save again.
          <ChangeList changes={theirChanges} />
        </Note>
      )}
      {/* Lock the form while it saves: the editor then closes, and later typing would be lost. */}
      <div className="split" inert={save.isPending}>
        <div className="editor-settings">
          <div ref={fields} className="stack pad scroll">
            <SettingsFields
              key={JSON.stringify(base?.token)}
              target={target}
              draft={draft}
              isNew={!base}
              errorOf={errorOf}
              description={description}
              onDescribe={describe}
              onChange={change}
              onDateIncomplete={setDateIncomplete}
            />
          </div>
          {changes.length > 0 && (
            // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, and must do so by keyboard
            <section className="card editor-changes" aria-label="Changes" tabIndex={0}>
              <h2 className="caption">Changes</h2>
              <ChangeList changes={changes} />
            </section>
          )}
        </div>
        <div className="pane">
          {draft.isFullAccess ? (
            <FullAccessWarning />
          ) : (
            <PermissionsPane
              resourceNames={resourceNames}
              rows={rows}
              permissions={draft.permissions}
              saved={saved?.permissions ?? null}
              onChange={(permissions) => change({ permissions })}
              onTemplate={applyTemplate}
            />
          )}
        </div>
      </div>
      <FailureNote
        isBanner
        failure={save.failure}
        except={FIELDS}
        action={save.failure && <FailureRemedy target={target} failure={save.failure} />}
      />
      <div className="editor-footer">
        <span className="soft grow" role="status">
          {draft.isFullAccess ? "Full access" : summarise(draft.permissions)}
        </span>
        <Button onPress={leaveEditor}>Cancel</Button>
        <Button
          variant="primary"
          isDisabled={!canSave}
          isPending={save.isPending}
          onPress={() => save.run()}
        >
          {saveLabel(saved, changes)}
        </Button>
      </div>
    </>
  );
}

function saveLabel(saved: TokenDraft | null, changes: Change[]): string {
  if (!saved) return "Create token";
  return changes.length > 0 ? `Save ${count(changes.length, "change")}` : "Save";
}

function FullAccessWarning(): ReactNode {
  return (
    <div className="state" role="alert">
      <div className="state-icon tone-warn">
        <ShieldAlert />
      </div>
      <h2>This token can do everything</h2>
      <p className="soft">
        Whoever holds it can read, change and delete all data, users and roles included. Choose
        permissions instead wherever you can.
      </p>
    </div>
  );
}
