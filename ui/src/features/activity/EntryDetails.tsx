import { X } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import type { WarnedEntry } from "../../bindings";
import { Button } from "../../components/Button";
import { exactTime } from "../../lib/format";
import { tokenOf } from "./ActivityTable";
import { sourceInWords } from "./source";
import { elapsed } from "./time";

interface EntryDetailsProps {
  entry: WarnedEntry;
  onClose: () => void;
}

/** Every field of one activity row, including text that the table truncates. */
export function EntryDetails({ entry, onClose }: EntryDetailsProps): ReactNode {
  const { row, title, why, warnings } = entry;
  const isRequest = row.kind === "request";
  const facts = {
    [isRequest ? "Request" : "Change"]: title,
    [isRequest ? "Why" : "What"]: why,
    Reply: row.errorCode && `${row.errorCode}: ${row.errorMessage}`,
    "Answered by": sourceInWords(entry),
    Token: tokenOf(row),
    When: exactTime(row.at) + (isRequest ? `, answered in ${elapsed(row.durationMicros)}` : ""),
    From: [row.peer, row.userAgent].filter(Boolean).join(", "),
  };
  return (
    <section className="entry-details row top pad scroll" aria-label="Selected row">
      <dl className="facts grow">
        {Object.entries(facts).map(
          ([name, value]) => value && [<dt key="dt">{name}</dt>, <dd key="dd">{value}</dd>],
        )}
        {warnings.map((warning) => (
          <Fragment key={warning}>
            <dt>Warning</dt>
            <dd>{warning}</dd>
          </Fragment>
        ))}
      </dl>
      <Button variant="quiet" isSmall icon={<X />} aria-label="Close row" onPress={onClose} />
    </section>
  );
}
