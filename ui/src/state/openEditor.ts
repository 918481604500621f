import { type EditorRequest, editorSession } from "./editorSession";
import { goTo } from "./navigation";

let nextId = 0;

/**
 * Goes to the target and opens the editor there. Resolves to true once the token is saved and any
 * reveal is closed, and to false if the admin leaves without saving.
 */
export async function openEditor(request: EditorRequest): Promise<boolean> {
  if (!(await goTo(request.target))) return false;
  return new Promise((resolve) =>
    editorSession.set({ ...request, id: nextId++, work: "none", resolve }),
  );
}
