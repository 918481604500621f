import type { ReactNode } from "react";
import { commands, type HistoryEntry, type Target } from "../../bindings";
import { ask } from "../../components/ask";
import { Button } from "../../components/Button";
import { ChangeLine } from "../../components/ChangeList";
import { Note } from "../../components/Note";
import { toastFailure } from "../../components/toast";
import { count } from "../../lib/format";
import { refreshSeen } from "../../state/details";
import { showToken } from "../../state/navigation";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { useAlerts } from "../../state/tokenQueries";

/** The others are marked in the table, and move up as these are dealt with. */
const MOST_SHOWN = 20;

function accept(target: Target, entries: HistoryEntry[]): Promise<void> {
  const ids = entries.map(({ id }) => id);
  return commands.acceptEntries(target, ids).then(() => refreshSeen(target), toastFailure);
}

async function acceptAll(target: Target, entries: HistoryEntry[]): Promise<void> {
  const isConfirmed = await ask({
    title: `Accept ${count(entries.length, "entry", "entries")}?`,
    confirmLabel: "Accept all",
    variant: "primary",
    children: <p>They stay in the history, and no longer stand out. No token is changed.</p>,
  });
  if (isConfirmed) await accept(target, entries);
}

function putBack(target: Target, { id, tokenId, tokenName }: HistoryEntry): Promise<unknown> {
  return commands.putBack(target, tokenId, id).then(({ draft, notes }) => {
    const { expiresAt, isFullAccess, permissions } = draft;
    const token = { id: tokenId, name: tokenName };
    return openEditor({ target, token, notes, proposal: { expiresAt, isFullAccess, permissions } });
  }, toastFailure);
}

/** What stands out in a history, until it is accepted or undone. */
export function Alerts({ target }: { target: Target }): ReactNode {
  const alerts = useAlerts(target);
  if (alerts.length === 0) return null;
  const rank = ({ alert }: HistoryEntry): number => (alert?.canPutBack ? 0 : 1);
  const widenedFirst = [...alerts].sort((a, b) => rank(a) - rank(b));
  return (
    <section className="stack tight scroll history-alerts" aria-label="Stands out">
      {alerts.length > 2 && (
        <p className="row">
          <b className="grow">{count(alerts.length, "entry stands out", "entries stand out")}</b>
          <Button variant="link" onPress={() => acceptAll(target, alerts)}>
            Accept all…
          </Button>
        </p>
      )}
      {widenedFirst.slice(0, MOST_SHOWN).map((entry) => (
        <Note key={entry.id} tone="warn" action={<AlertActions target={target} entry={entry} />}>
          <span className="history-lines">
            <b>{entry.alert?.headline}</b>{" "}
            {entry.alert?.canPutBack && <ChangeLine changes={entry.changes} />}
          </span>
        </Note>
      ))}
    </section>
  );
}

export function AlertActions({
  target,
  entry,
}: {
  target: Target;
  entry: HistoryEntry;
}): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  return (
    <div className="row">
      {entry.alert?.canPutBack ? (
        <Button isDisabled={isReadOnly} onPress={() => putBack(target, entry)}>
          Put it back…
        </Button>
      ) : (
        <Button onPress={() => showToken(entry.tokenId)}>Show the token</Button>
      )}
      <Button onPress={() => accept(target, [entry])}>Accept</Button>
    </div>
  );
}
