import { type ReactNode, useState } from "react";
import type {
  DefinitionEntry,
  DefinitionFile,
  DefinitionVerdict,
  Status,
  Target,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { Dialog } from "../../components/Dialog";
import { Note } from "../../components/Note";
import { Tag, type Tone } from "../../components/Tag";
import { count, exactTime } from "../../lib/format";
import { TargetBadge } from "../../state/targets";

const PAGE = 100;
const ENDINGS: Partial<Record<Status, string>> = { REVOKED: "Was revoked", EXPIRED: "Had expired" };
/** In the order of the list, so that what there is to do comes first. */
const VERDICTS: Record<DefinitionVerdict, { label: string; tone: Tone; note?: string }> = {
  new: { label: "New", tone: "info" },
  changed: { label: "Changed", tone: "warn" },
  unclear: { label: "Unclear", tone: "bad", note: "Review makes a new token of it." },
  expired: {
    label: "Expired",
    tone: "warn",
    note: "Its token here has expired, and stays so unless you give it a later expiry.",
  },
  replaced: {
    label: "Replaced",
    tone: "neutral",
    note: "The file’s later rotation of it counts instead.",
  },
  unchanged: { label: "Unchanged", tone: "neutral" },
};

function verdictOf({ compared }: DefinitionEntry): DefinitionVerdict {
  return compared?.verdict ?? "new";
}

/** Whether there is still something to review. */
export function isOpen(entry: DefinitionEntry, saved: ReadonlySet<DefinitionEntry>): boolean {
  return !saved.has(entry) && !["unchanged", "replaced"].includes(verdictOf(entry));
}

interface ImportDialogProps {
  target: Target;
  file: DefinitionFile;
  saved: ReadonlySet<DefinitionEntry>;
  onReview: (entry: DefinitionEntry) => void;
  onClose: () => void;
}

export function ImportDialog({
  target,
  file,
  saved,
  onReview,
  onClose,
}: ImportDialogProps): ReactNode {
  const groups = Object.keys(VERDICTS)
    .map((verdict) => ({
      verdict,
      entries: file.entries.filter((entry) => verdictOf(entry) === verdict),
    }))
    .filter(({ entries }) => entries.length > 0);
  const entries = groups.flatMap((group) => group.entries);
  // Enter never leads to a token that had ended, or to a second one of a name.
  const next = entries.findIndex(
    (entry) => !entry.ended && !saved.has(entry) && ["new", "changed"].includes(verdictOf(entry)),
  );
  const [shown, setShown] = useState(Math.max(next, 0) + PAGE);
  return (
    <Dialog
      isWide
      title={`Import ${count(entries.length, "definition")}`}
      badge={<TargetBadge target={target} />}
      onClose={onClose}
      footer={<Button onPress={onClose}>Close</Button>}
    >
      <p>
        <strong>
          {groups.map(({ verdict, entries }) => `${entries.length} ${verdict}`).join(", ")}.
        </strong>{" "}
        {entries.some((entry) => isOpen(entry, saved))
          ? "Nothing is created or changed until you have reviewed it in the editor."
          : "There is nothing to do."}
      </p>
      {file.notes.length > 0 && (
        <Note>
          {file.notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Note>
      )}
      <ul className="plain-list stack tight">
        {entries.slice(0, shown).map((entry, index) => (
          <li key={index} className="card row">
            <Summary entry={entry} />
            {entry.ended && <Tag tone="warn">{ENDINGS[entry.ended] ?? "Was not active"}</Tag>}
            <VerdictTag entry={entry} isSaved={saved.has(entry)} />
            {isOpen(entry, saved) && (
              <Button
                variant={index === next ? "primary" : "plain"}
                autoFocus={index === next}
                aria-label={`Review ${entry.definition.draft.name}`}
                onPress={() => onReview(entry)}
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

function VerdictTag({ entry, isSaved }: { entry: DefinitionEntry; isSaved: boolean }): ReactNode {
  if (isSaved) return <Tag tone="ok">{entry.compared?.token ? "Saved" : "Created"}</Tag>;
  const { label, tone } = VERDICTS[verdictOf(entry)];
  return <Tag tone={tone}>{label}</Tag>;
}

function Summary({ entry }: { entry: DefinitionEntry }): ReactNode {
  const { definition, compared } = entry;
  const [draft, verdict] = [compared?.draft ?? definition.draft, verdictOf(entry)];
  const granted = definition.grants.map(({ label, actions }) => `${label}: ${actions}`).join("; ");
  const access = draft.isFullAccess ? "Full access" : granted || "No access";
  // Any other problem is among the warnings already.
  const problem = verdict === "unclear" && compared?.problem?.replace(/\.?$/, ".");
  const remarks = [...definition.warnings, problem, VERDICTS[verdict].note].filter(Boolean);
  return (
    <div className="grow">
      <h3 className="truncate">{draft.name || "Unnamed"}</h3>
      {compared?.verdict === "changed" ? (
        <ChangeList changes={compared.changes} />
      ) : (
        <p className="soft truncate" title={access}>
          {draft.expiresAt ? `Expires ${exactTime(draft.expiresAt)}` : "Never expires"} · {access}
        </p>
      )}
      <p className="text-warn">{remarks.join(" ")}</p>
    </div>
  );
}
