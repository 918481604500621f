import type { ReactNode } from "react";
import type { Advice, GrantLine, Token } from "../../bindings";
import { Button } from "../../components/Button";
import { Checkbox } from "../../components/Choices";
import { showDialog } from "../../components/dialogs";
import { Note } from "../../components/Note";
import { Failed, Loading } from "../../components/States";
import { futureExpiry } from "../../lib/draft";
import { count } from "../../lib/format";
import { openEditor } from "../../state/openEditor";
import { local } from "../../state/queries";
import { DestinationDialog } from "../definitions/DestinationDialog";
import { basisOf } from "./basis";
import { useAdvice } from "./queries";
import { changeView } from "./view";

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
    if (advice.requestCount > 0) return <Findings {...props} advice={advice} />;
    return (
      <p className="soft">
        This token has made no calls yet. Run your integration with it, and what it really uses
        appears here.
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

function Findings({ tenant, token, ticked, advice }: AdviceProps & { advice: Advice }): ReactNode {
  const accepted = advice.refused.filter((need) => ticked.includes(need.label));
  const permissions = [...advice.permissions, ...accepted.map((need) => need.permission)];
  const narrow = { isFullAccess: false, permissions };
  const basis = basisOf(advice);
  const notes = [`These are the permissions that ${token.name} needed in ${basis}.`];
  const isDone = advice.isFollowed && accepted.length === 0;

  function tick(label: string, isOn: boolean): void {
    const others = ticked.filter((other) => other !== label);
    changeView(tenant, { ticked: isOn ? [...others, label] : others });
  }
  const createRemotely = (): Promise<void> =>
    showDialog((close) => (
      <DestinationDialog
        title="Create on a remote server"
        isOffered={(target) => target.kind === "remote"}
        proposal={{
          name: token.name,
          description: token.description ?? "",
          expiresAt: futureExpiry(token),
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
      <p className="soft advice-basis">From {basis}. A job that runs more rarely may need more.</p>
      <Group title="Used">
        {advice.used.length > 0 ? <Lines lines={advice.used} /> : <p className="soft">Nothing</p>}
      </Group>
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
              onChange={(isOn) => tick(need.label, isOn)}
            />
          ))}
        </Group>
      )}
      <div className="stack tight advice-actions">
        {isDone && <Note tone="ok">It has just what it uses.</Note>}
        {!isDone && token.status !== "REVOKED" && (
          <Button
            variant="primary"
            onPress={() => openEditor({ target: local(tenant), token, proposal: narrow, notes })}
          >
            Review and apply
          </Button>
        )}
        <Button onPress={createRemotely}>Create on a remote server…</Button>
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

interface LinesProps {
  lines: readonly GrantLine[];
  sign?: string;
  className?: string;
}

function Lines({ lines, sign = "", className = "" }: LinesProps): ReactNode {
  return (
    <ul className={`plain-list ${className}`}>
      {lines.map(({ label, actions }) => (
        <li key={label}>{`${sign}${label}: ${actions}`}</li>
      ))}
    </ul>
  );
}
