import type { Target, Token, TokenDraft } from "../bindings";
import { ask } from "../components/ask";
import { createStore, useStore } from "../lib/store";

export interface EditorRequest {
  target: Target;
  /** The token to edit. Without one, the editor creates a token. */
  token?: Pick<Token, "id" | "name">;
  /** Settings that a new token copies. An expiry that has passed gives way to the usual one. */
  like?: Partial<TokenDraft>;
  /**
   * Unsaved changes to start with, on top of the token's fresh settings or the defaults.
   * Permissions may be in any spelling, and several entries for one resource are merged.
   */
  proposal?: Partial<TokenDraft> | ((start: TokenDraft) => Partial<TokenDraft>);
  /** Sentences to show above the form. */
  notes?: string[];
}

export interface EditorSession extends EditorRequest {
  id: number;
  /** Whether leaving the editor would lose anything. The form updates it. */
  work: "none" | "unsaved" | "saving";
  /** Tells whoever opened the editor how it ended. */
  resolve: (isSaved: boolean) => void;
}

export const editorSession = createStore<EditorSession | null>(null);

export function useEditorSession(): EditorSession | null {
  return useStore(editorSession);
}

export function isEditing(): boolean {
  return editorSession.get() !== null;
}

/** Resolves once no editor is open. */
export function editorClosed(): Promise<void> {
  return new Promise((resolve) => {
    const stop = editorSession.subscribe(check);
    function check(): void {
      if (isEditing()) return;
      stop();
      resolve();
    }
    check();
  });
}

export function closeEditor(session: EditorSession): void {
  if (editorSession.get() !== session) return;
  editorSession.set(null);
  document.querySelector("main")?.focus();
}

/** Closes the editor, if one is open. False if the admin chose to keep unsaved work. */
export async function leaveEditor(): Promise<boolean> {
  const session = editorSession.get();
  if (!session) return true;
  if (session.work !== "none" && !(await confirmLeaving(session.work))) return false;
  if (editorSession.get() === session) {
    closeEditor(session);
    session.resolve(false);
  }
  return true;
}

function confirmLeaving(work: "unsaved" | "saving"): Promise<boolean> {
  if (work === "saving") {
    return ask({
      title: "Leave while it is being saved?",
      confirmLabel: "Leave",
      cancelLabel: "Wait",
      children: (
        <p>
          The request has been sent and cannot be called back. You will be told how it ends, but if
          it fails, what you entered is lost.
        </p>
      ),
    });
  }
  return ask({
    title: "Discard unsaved changes?",
    confirmLabel: "Discard",
    cancelLabel: "Keep editing",
    children: <p>What you entered in the editor has not been saved.</p>,
  });
}
