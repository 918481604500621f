import "./editor.css";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { Failed, Loading } from "../../components/States";
import { asFailure } from "../../lib/failure";
import { type EditorSession, leaveEditor } from "../../state/editorSession";
import { targetKey } from "../../state/queries";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { ExpiryNote } from "../connections/ConnectionRemedy";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { EditorForm } from "./EditorForm";
import { loadForm } from "./start";

export default function Editor({ session }: { session: EditorSession }): ReactNode {
  const { target, token, notes = [] } = session;
  const { tone } = useTargetInfo(target);
  const { data, error, refetch } = useQuery({
    queryKey: [targetKey(target), "editor", session.id],
    queryFn: () => loadForm(session),
    // Load only once: the form copies the data into its own state.
    enabled: (query) => query.state.data === undefined,
    gcTime: 0,
  });
  return (
    <>
      <header className={`view-header editor-header edge-${tone}`}>
        <h1 className="truncate">{token ? `Edit ${token.name}` : "New token"}</h1>
        <TargetBadge target={target} />
      </header>
      {data && target.kind === "remote" && <ExpiryNote id={target.id} />}
      {notes.length > 0 && (
        <Note tone="warn" isBanner>
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Note>
      )}
      {data ? (
        <EditorForm session={session} initial={data} />
      ) : (
        <>
          {error ? (
            <Failed
              title="The editor could not be opened"
              error={error}
              onRetry={refetch}
              action={<FailureRemedy target={target} failure={asFailure(error)} />}
            />
          ) : (
            <Loading label="Loading" />
          )}
          <div className="editor-footer">
            <Button onPress={leaveEditor}>Cancel</Button>
          </div>
        </>
      )}
    </>
  );
}
