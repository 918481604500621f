import { type ReactNode, useState } from "react";
import type { Definition, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Tag } from "../../components/Tag";
import { count, exactTime } from "../../lib/format";
import { TargetBadge } from "../../state/targets";
import { useTokens } from "../../state/tokenQueries";

const PAGE = 100;

interface ImportDialogProps {
  target: Target;
  definitions: Definition[];
  created: ReadonlySet<Definition>;
  onReview: (definition: Definition) => void;
  onClose: () => void;
}

export function ImportDialog({
  target,
  definitions,
  created,
  onReview,
  onClose,
}: ImportDialogProps): ReactNode {
  const next = definitions.findIndex((definition) => !created.has(definition));
  const [shown, setShown] = useState(next + PAGE);
  const takenNames = new Set(useTokens(target).data?.rows.map((row) => row.token.name));
  return (
    <Dialog
      isWide
      title={`Import ${count(definitions.length, "definition")}`}
      badge={<TargetBadge target={target} />}
      onClose={onClose}
      footer={<Button onPress={onClose}>Close</Button>}
    >
      <p>
        Nothing is created until you have reviewed it in the editor. Each token gets a new value.
      </p>
      <ul className="plain-list stack tight">
        {definitions.slice(0, shown).map((definition, index) => (
          <li key={index} className="card row">
            <Summary
              definition={definition}
              isNameTaken={!created.has(definition) && takenNames.has(definition.draft.name.trim())}
            />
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
      {shown < definitions.length && (
        <Button onPress={() => setShown(shown + PAGE)}>Show more</Button>
      )}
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
