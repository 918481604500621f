import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import {
  type ChangeReport,
  commands,
  type Plan,
  type Step,
  type Target,
  type Token,
  type TokenId,
} from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { FailureNote, Note } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { Tag } from "../../components/Tag";
import { toastFailure } from "../../components/toast";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { setChecked } from "../../state/listView";
import { TargetBadge } from "../../state/targets";
import { applyPlan } from "../changes/applyPlan";
import { FailureRemedy } from "../remedy/FailureRemedy";

interface BulkRunProps {
  target: Target;
  plan: Plan;
  typed: string;
  title: string;
  /** The word for a token that was changed, such as "Revoked". */
  done: string;
  onClose: () => void;
}

/** Starts at once, shows progress, and ends with a result for each token. */
export function BulkRun({ target, plan, typed, title, done, onClose }: BulkRunProps): ReactNode {
  const [steps, setSteps] = useState<ReadonlyMap<TokenId, Step>>(new Map());
  const [report, setReport] = useState<ChangeReport | null>(null);
  const [progress, setProgress] = useState(0);
  const rest = report ? report.next : plan;

  const work = useAction(async (next: Plan) => {
    setProgress(0);
    const { outcome } = await applyPlan(target, next, { typed, isValueSaved: false }, (event) => {
      if (event.kind === "progress") setProgress(event.done);
    });
    if (outcome.outcome !== "applied") return;
    const fresh = outcome.report.steps;
    setReport(outcome.report);
    setSteps(new Map([...steps, ...fresh.map((step) => [step.tokenId, step] as const)]));
    setChecked(
      fresh.filter(({ state }) => state === "done").map(({ tokenId }) => tokenId),
      false,
    );
  });
  const start = useEffectEvent(() => work.run(plan));
  useEffect(() => void start(), []);

  const isRunning = work.isPending || !(report || work.failure);
  const stop = (): Promise<void> => commands.stopBulkChange().catch(toastFailure);
  const isDone = (token: Token): boolean => steps.get(token.id)?.state === "done";
  const left = plan.tokens.filter((token) => !isDone(token));
  const failure = work.failure ?? report?.failure ?? null;
  const total = rest?.tokens.length ?? 0;
  // A row has too little room for what state a token was left in.
  const troubled = [...steps.values()].filter(
    (step) => step.notes.length > 0 && (step.state === "done" || step.isOtherwiseChanged),
  );
  return (
    <Dialog
      isWide
      title={title}
      badge={<TargetBadge target={target} />}
      onClose={isRunning ? stop : onClose}
      footer={
        isRunning ? (
          <Button key="cancel" autoFocus onPress={stop}>
            Cancel
          </Button>
        ) : (
          <>
            {rest && <Button onPress={() => work.run(rest)}>Try the rest</Button>}
            <Button autoFocus onPress={onClose}>
              Close
            </Button>
          </>
        )
      }
    >
      {isRunning ? (
        <ProgressBar
          label={`${formatNumber(progress)} of ${formatNumber(total)}`}
          value={progress}
          max={total}
        />
      ) : (
        <>
          <p role="status">
            <b>
              {done} {formatNumber(plan.tokens.length - left.length)} of{" "}
              {formatNumber(plan.tokens.length)}.
            </b>
            {left.length > 0 && " The rest stay selected."}
          </p>
          {troubled.map(({ tokenId, text, notes }) => (
            <Note key={tokenId} tone="warn" role="alert">
              <b>{text}</b> {notes.join(" ")}
            </Note>
          ))}
          <FailureNote
            failure={failure}
            action={failure && <FailureRemedy target={target} failure={failure} />}
          />
          <div className="bulk-results">
            <VirtualTable
              label="Results"
              items={[...left, ...plan.tokens.filter(isDone)]}
              getKey={(token) => token.id}
              columns={columns(steps, done)}
              rowHeight={46}
            />
          </div>
        </>
      )}
    </Dialog>
  );
}

function columns(steps: ReadonlyMap<TokenId, Step>, done: string): Column<Token>[] {
  function result(token: Token): ReactNode {
    const step = steps.get(token.id);
    if (!step) return <Tag>Not started</Tag>;
    if (step.isOtherwiseChanged) return <Tag tone="bad">Not as planned</Tag>;
    if (step.state === "done") return <Tag tone="ok">{done}</Tag>;
    const reason = step.state === "unconfirmed" ? step.text : step.notes.join(" ");
    return (
      <div className="row" title={reason}>
        {step.state === "unconfirmed" ? (
          <Tag tone="warn">Unconfirmed</Tag>
        ) : (
          <Tag tone="bad">Unchanged</Tag>
        )}
        <small className="bulk-reason">{reason}</small>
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
    { id: "result", header: "Result", cell: result },
  ];
}
