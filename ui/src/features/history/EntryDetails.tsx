import { X } from "lucide-react";
import type { ReactNode } from "react";
import type { HistoryEntry, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeList } from "../../components/ChangeList";
import { Note } from "../../components/Note";
import { showToken } from "../../state/navigation";
import { useTokens } from "../../state/tokenQueries";
import { AlertActions } from "./Alerts";
import { exactInterval } from "./cells";

interface EntryDetailsProps {
  target: Target;
  entry: HistoryEntry;
  onClose: () => void;
}

export function EntryDetails({ target, entry, onClose }: EntryDetailsProps): ReactNode {
  const { tokenId, tokenName, origin, by, changes, note, alert, settled } = entry;
  const isListed = useTokens(target).data?.rows.some(({ token }) => token.id === tokenId);
  return (
    <>
      <div className="row top">
        <h2 className="grow break">{tokenName}</h2>
        <Button variant="quiet" isSmall icon={<X />} aria-label="Close entry" onPress={onClose} />
      </div>
      <ChangeList changes={changes} />
      {note && <p className="break">{note}</p>}
      <dl className="facts">
        <dt>When</dt>
        <dd>{exactInterval(entry)}</dd>
        <dt>By</dt>
        <dd>{by}</dd>
      </dl>
      {origin === "elsewhere" && (
        <small>
          It was seen as a difference between two looks. The server does not say who made it.
        </small>
      )}
      {alert && (
        <Note tone="warn" action={<AlertActions target={target} entry={entry} />}>
          {alert.headline}
        </Note>
      )}
      {settled && <p className="soft break">{settled}</p>}
      {isListed && !alert && (
        <p>
          <Button variant="link" onPress={() => showToken(tokenId)}>
            Show the token
          </Button>
        </p>
      )}
    </>
  );
}
