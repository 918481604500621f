import { Fragment, type ReactNode } from "react";
import type {
  AdviceTick,
  CallReview,
  GrantLine,
  RefusedNeed,
  Token,
  UsedResource,
} from "../../bindings";
import { Button } from "../../components/Button";
import { Checkbox, Tick } from "../../components/Choices";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { FailureNote, Note } from "../../components/Note";
import { RelativeTime } from "../../components/RelativeTime";
import { Failed, Loading } from "../../components/States";
import { asFailure } from "../../lib/failure";
import { count } from "../../lib/format";
import { openEditor } from "../../state/openEditor";
import { local } from "../../state/queries";
import { DestinationDialog } from "../definitions/DestinationDialog";
import { basisOf } from "./basis";
import { restartEvidence, useAdvice, useAdviceTick } from "./queries";
import { Undocumented } from "./Undocumented";
import { UnknownRoutes, unknownRoutesNote } from "./UnknownRoutes";
import { changeView } from "./view";
import "./advice.css";

const TITLE = "The least it needs";

interface AdviceProps {
  tenant: string;
  token: Token;
  ticked: readonly string[];
}

export function AdvicePanel(props: AdviceProps): ReactNode {
  const { data: advice, error, refetch } = useAdvice(props.tenant, props.token.id);
  function content(): ReactNode {
    if (error) return <Failed title="No advice" error={error} onRetry={refetch} />;
    if (!advice) return <Loading label="Reading its calls" />;
    if (advice.requestCount > 0)
      return <Findings key={props.token.id} {...props} advice={advice} />;
    return (
      <p className="soft">
        {advice.evidenceSince
          ? "No calls since you started afresh."
          : "This token has made no calls yet."}{" "}
        Run your integration with it, and what it really uses appears here. Test it and the console
        do not count.
      </p>
    );
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, and must do so by keyboard
    <aside className="side-panel advice stack" aria-label={TITLE} tabIndex={0}>
      <h2>{TITLE}</h2>
      {content()}
    </aside>
  );
}

interface FindingsProps extends AdviceProps {
  advice: CallReview;
}

function Findings({ tenant, token, ticked, advice }: FindingsProps): ReactNode {
  const saveTick = useAdviceTick(tenant, token.id);
  const accepted = advice.refused.filter((need) => ticked.includes(need.label));
  const permissions = [...advice.permissions, ...accepted.map((need) => need.permission)];
  const narrow = { isFullAccess: false, permissions };
  const basis = basisOf(advice);
  const notes = [`These are the permissions that ${token.name} needed in ${basis}.`];
  if (advice.unticked.length > 0) {
    notes.push(`Left out because you unticked it: ${advice.unticked.map(lineText).join("; ")}.`);
  }
  const { unknownRoutes } = advice;
  if (unknownRoutes.length > 0) notes.push(unknownRoutesNote(unknownRoutes));
  const isDone = advice.isFollowed && accepted.length === 0;

  function tickRefused({ label, permission }: RefusedNeed, isOn: boolean): void {
    const others = ticked.filter((other) => other !== label);
    changeView(tenant, { ticked: isOn ? [...others, label] : others });
    // It may have been unticked under Used, before the evidence was started afresh.
    if (isOn) saveTick.mutate({ permissions: [permission], isTicked: true });
  }
  const startAfresh = (): Promise<void> =>
    showDialog((close) => (
      <ConfirmDialog
        title="Start the evidence afresh?"
        confirmLabel="Start afresh"
        onConfirm={async () => {
          await restartEvidence(tenant, token.id);
          changeView(tenant, { ticked: [] });
        }}
        onClose={close}
      >
        <p>
          The advice for <b>{token.name}</b> forgets {basis}, and rests on later calls alone. The
          token, its activity and what you unticked stay as they are.
        </p>
      </ConfirmDialog>
    ));
  const createRemotely = (): Promise<void> =>
    showDialog((close) => (
      <DestinationDialog
        title="Create on a remote server"
        isOffered={(target) => target.kind === "remote"}
        like={{
          name: token.name,
          description: token.description ?? "",
          expiresAt: token.expiresAt,
          ...narrow,
        }}
        notes={notes}
        onClose={close}
      >
        The editor opens there with the settings of <b>{token.name}</b> and only the permissions it
        needs. That server makes a new value; the local one stays here.
      </DestinationDialog>
    ));

  return (
    <>
      <p className="soft advice-basis">
        From {basis}. A job that runs more rarely may need more.{" "}
        {advice.evidenceSince && (
          <>
            Started afresh <RelativeTime time={advice.evidenceSince} />.{" "}
          </>
        )}
        <Button variant="link" onPress={startAfresh}>
          Start afresh…
        </Button>
      </p>
      {unknownRoutes.length > 0 && (
        <Group title="Permission unknown">
          <UnknownRoutes tenant={tenant} routes={unknownRoutes} />
        </Group>
      )}
      <Group title="Used">
        {advice.ticks.length > 0 ? (
          <UsedTicks rows={advice.ticks} onTick={saveTick.mutate} />
        ) : (
          <p className="soft">Nothing</p>
        )}
      </Group>
      {advice.unticked.length > 0 && (
        <Group title="Unticked, so left out">
          <Lines lines={advice.unticked} sign="− " className="text-bad" />
        </Group>
      )}
      {advice.withdrawn.length > 0 && (
        <Group title="Used, no longer granted">
          <Lines lines={advice.withdrawn} sign="+ " className="text-ok" />
        </Group>
      )}
      {advice.unused.length > 0 && (
        <Group title="Granted, never used">
          <Lines lines={advice.unused} sign="− " className="text-bad" />
        </Group>
      )}
      {advice.refused.length > 0 && (
        <Group title="Refused">
          {advice.refused.map((need) => (
            <Checkbox
              key={need.label}
              label={`${need.label}, ${count(need.count, "time")}`}
              checked={ticked.includes(need.label)}
              onChange={(isOn) => tickRefused(need, isOn)}
            />
          ))}
        </Group>
      )}
      <Group title="May not carry over to TGM">
        <Undocumented reliances={advice.undocumented} />
      </Group>
      <div className="stack tight advice-actions">
        <FailureNote failure={saveTick.isError ? asFailure(saveTick.error) : null} />
        {isDone && unknownRoutes.length === 0 && (
          <Note tone="ok">
            {advice.unticked.length > 0
              ? "It has just what is ticked."
              : "It has just what it uses."}
          </Note>
        )}
        {!isDone && token.status !== "REVOKED" && (
          <Button
            variant="primary"
            isDisabled={saveTick.isPending}
            onPress={() => openEditor({ target: local(tenant), token, proposal: narrow, notes })}
          >
            Review and apply
          </Button>
        )}
        <Button isDisabled={saveTick.isPending} onPress={createRemotely}>
          Create on a remote server…
        </Button>
      </div>
    </>
  );
}

function Group({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="card advice-group" aria-label={title}>
      <h3 className="caption">{title}</h3>
      {children}
    </section>
  );
}

interface UsedTicksProps {
  rows: readonly UsedResource[];
  onTick: (tick: AdviceTick) => void;
}

function UsedTicks({ rows, onTick }: UsedTicksProps): ReactNode {
  return (
    <ul className="plain-list advice-ticks">
      {rows.map(({ label, actions }) => (
        <li key={label}>
          {label}:
          {actions.map(({ action, isTicked, permission }, position) => (
            <Fragment key={action}>
              {position === 0 ? " " : ", "}
              {/* biome-ignore lint/a11y/noLabelWithoutControl: Tick is an input */}
              <label className="advice-tick">
                <Tick
                  aria-label={`${label}: ${action}`}
                  checked={isTicked}
                  onChange={(isOn) => onTick({ permissions: [permission], isTicked: isOn })}
                />
                {action}
              </label>
            </Fragment>
          ))}
        </li>
      ))}
    </ul>
  );
}

function lineText({ label, actions }: GrantLine): string {
  return `${label}: ${actions}`;
}

interface LinesProps {
  lines: readonly GrantLine[];
  sign?: string;
  className?: string;
}

function Lines({ lines, sign = "", className = "" }: LinesProps): ReactNode {
  return (
    <ul className={`plain-list ${className}`}>
      {lines.map((line) => (
        <li key={line.label}>{sign + lineText(line)}</li>
      ))}
    </ul>
  );
}
