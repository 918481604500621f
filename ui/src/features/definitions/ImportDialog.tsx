import { type ReactNode, useState } from "react";
import type { Definition, DefinitionFile, Status, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Note } from "../../components/Note";
import { Tag } from "../../components/Tag";
import { count, exactTime } from "../../lib/format";
import { TargetBadge } from "../../state/targets";
import { useTokens } from "../../state/tokenQueries";

const PAGE = 100;
const ENDINGS: Partial<Record<Status, string>> = { REVOKED: "Was revoked", EXPIRED: "Had expired" };

interface ImportDialogProps {
  target: Target;
  file: DefinitionFile;
  created: ReadonlySet<Definition>;
  onReview: (definition: Definition) => void;
  onClose: () => void;
}

export function ImportDialog({
  target,
  file: { entries, notes },
  created,
  onReview,
  onClose,
}: ImportDialogProps): ReactNode {
  // Enter never leads to a token that had ended.
  const next = entries.findIndex(({ definition, ended }) => !ended && !created.has(definition));
  const [shown, setShown] = useState(Math.max(next, 0) + PAGE);
  const takenNames = new Set(useTokens(target).data?.rows.map((row) => row.token.name));
  return (
    <Dialog
      isWide
      title={`Import ${count(entries.length, "definition")}`}
      badge={<TargetBadge target={target} />}
      onClose={onClose}
      footer={<Button onPress={onClose}>Close</Button>}
    >
      <p>
        Nothing is created until you have reviewed it in the editor. Each token gets a new value.
      </p>
      {notes.length > 0 && (
        <Note>
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Note>
      )}
      <ul className="plain-list stack tight">
        {entries.slice(0, shown).map(({ definition, ended }, index) => (
          <li key={index} className="card row">
            <Summary
              definition={definition}
              isNameTaken={!created.has(definition) && takenNames.has(definition.draft.name.trim())}
            />
            {ended && <Tag tone="warn">{ENDINGS[ended] ?? "Was not active"}</Tag>}
            {created.has(definition) ? (
              <Tag tone="ok">Created</Tag>
            ) : (
              <Button
                variant={index === next ? "primary" : "plain"}
                autoFocus={index === next}
                aria-label={`Review ${definition.draft.name}`}
                onPress={() => onReview(definition)}
              >
                Review
              </Button>
            )}
          </li>
        ))}
      </ul>
      {shown < entries.length && <Button onPress={() => setShown(shown + PAGE)}>Show more</Button>}
    </Dialog>
  );
}

function Summary({
  definition,
  isNameTaken,
}: {
  definition: Definition;
  isNameTaken: boolean;
}): ReactNode {
  const { draft, grants, warnings } = definition;
  const granted = grants.map(({ label, actions }) => `${label}: ${actions}`).join("; ");
  const access = draft.isFullAccess ? "Full access" : granted || "No access";
  return (
    <div className="grow">
      <h3 className="truncate">{draft.name || "Unnamed"}</h3>
      <p className="soft truncate" title={access}>
        {draft.expiresAt ? `Expires ${exactTime(draft.expiresAt)}` : "Never expires"} · {access}
      </p>
      <p className="text-warn">
        {warnings.join(" ")} {isNameTaken && "A token here already has this name."}
      </p>
    </div>
  );
}
