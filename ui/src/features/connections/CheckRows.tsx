import type { ReactNode } from "react";
import type { CheckReport, CheckVerdict } from "../../bindings";
import { Note } from "../../components/Note";
import { Tag, type Tone } from "../../components/Tag";

/** In the order shown. */
const VERDICTS: { verdict: CheckVerdict; label: string; tone: Tone }[] = [
  { verdict: "different", label: "Different", tone: "warn" },
  { verdict: "confirmed", label: "Confirmed", tone: "ok" },
  { verdict: "notTried", label: "Not tried", tone: "neutral" },
];

export function CheckRows({
  report,
  isReadOnly,
}: {
  report: CheckReport;
  isReadOnly: boolean;
}): ReactNode {
  return (
    <>
      {report.notes.map((text) => (
        <Note key={text} tone="warn">
          {text}
        </Note>
      ))}
      <div>
        <p role="status">
          <b>{report.headline}.</b>
        </p>
        <small>
          These are the app’s guesses where TGM’s documents are silent. The saved report has no
          host, name, record or secret.
          {isReadOnly && " This connection is read-only, so the check makes no token."}
        </small>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and holds no control. */}
      <ul className="plain-list scroll check-rows" aria-label="Guesses" tabIndex={0}>
        {VERDICTS.flatMap(({ verdict, label, tone }) =>
          report.rows
            .filter((row) => row.verdict === verdict)
            .map(({ guess, detail }) => (
              <li key={guess}>
                <Tag tone={tone}>{label}</Tag>
                <b>{guess}</b>
                <span className="soft">{detail}</span>
              </li>
            )),
        )}
      </ul>
    </>
  );
}
