import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import type { Target, Token, TokenId } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { FailureNote } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { Tag } from "../../components/Tag";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { useCloseGuard } from "../../state/closeGuard";
import { setChecked } from "../../state/listView";
import { changeTarget } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { type Result, runInTurn, stopsTheRun } from "./run";

interface BulkRunProps {
  target: Target;
  tokens: Token[];
  title: string;
  /** The word for a token that was changed, such as "Revoked". */
  done: string;
  change: (token: Token) => Promise<unknown>;
  onClose: () => void;
}

/** Starts at once, shows progress, and ends with a result for each token. */
export function BulkRun({ target, tokens, title, done, change, onClose }: BulkRunProps): ReactNode {
  const [results, setResults] = useState<ReadonlyMap<TokenId, Result>>(new Map());
  const [progress, setProgress] = useState(0);
  const [running, setRunning] = useState<AbortController | null>(null);
  const left = tokens.filter((token) => results.get(token.id)?.failure !== null);
  const changed = tokens.length - left.length;

  const work = useAction(async () => {
    const controller = new AbortController();
    setRunning(controller);
    setProgress(0);
    const fresh = await changeTarget(
      target,
      runInTurn(left, change, controller.signal, setProgress),
    );
    setResults(new Map([...results, ...fresh.map((result) => [result.token.id, result] as const)]));
    setChecked(
      fresh.filter(({ failure }) => !failure).map(({ token }) => token.id),
      false,
    );
    setRunning(null);
  });
  const start = useEffectEvent(work.run);
  useEffect(() => void start(), []);
  useCloseGuard(running && "Some of the selected tokens have not been changed yet.");

  const failure = left.map((token) => results.get(token.id)?.failure).find(stopsTheRun) ?? null;
  return (
    <Dialog
      isWide
      title={title}
      badge={<TargetBadge target={target} />}
      onClose={() => (running ? running.abort() : onClose())}
      footer={
        running ? (
          <Button key="cancel" autoFocus onPress={() => running.abort()}>
            Cancel
          </Button>
        ) : (
          <>
            {left.length > 0 && <Button onPress={() => work.run()}>Try the rest</Button>}
            <Button autoFocus onPress={onClose}>
              Close
            </Button>
          </>
        )
      }
    >
      {running ? (
        <ProgressBar
          label={`${formatNumber(progress)} of ${formatNumber(left.length)}`}
          value={progress}
          max={left.length}
        />
      ) : (
        <>
          <p role="status">
            <b>
              {done} {formatNumber(changed)} of {formatNumber(tokens.length)}.
            </b>
            {left.length > 0 && " The rest stay selected."}
          </p>
          <FailureNote
            failure={failure}
            action={failure && <FailureRemedy target={target} failure={failure} />}
          />
          <div className="bulk-results">
            <VirtualTable
              label="Results"
              items={[
                ...left,
                ...tokens.filter((token) => results.get(token.id)?.failure === null),
              ]}
              getKey={(token) => token.id}
              columns={columns(results, done)}
              rowHeight={46}
            />
          </div>
        </>
      )}
    </Dialog>
  );
}

function columns(results: ReadonlyMap<TokenId, Result>, done: string): Column<Token>[] {
  function outcome(token: Token): ReactNode {
    const failure = results.get(token.id)?.failure;
    if (failure === undefined) return <Tag>Not started</Tag>;
    if (failure === null) return <Tag tone="ok">{done}</Tag>;
    return (
      <div className="row" title={failure.message}>
        <Tag tone="bad">{failure.kind === "outcomeUnknown" ? "Unknown" : "Failed"}</Tag>
        <small className="bulk-reason">{failure.message}</small>
      </div>
    );
  }
  return [
    { id: "name", header: "Token", width: "30%", cell: (token) => token.name },
    {
      id: "preview",
      header: "Preview",
      width: 160,
      cell: (token) => <code>{token.tokenPreview}</code>,
    },
    { id: "result", header: "Result", cell: outcome },
  ];
}
