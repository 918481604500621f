import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import {
  commands,
  type LastTime,
  type ReviewToken,
  type Target,
  type TokenId,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ChangeLine, ChangeList } from "../../components/ChangeList";
import { Note } from "../../components/Note";
import { Failed, Loading } from "../../components/States";
import { interval } from "../../lib/format";
import { seenKey } from "../../state/details";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { Facts, Grants } from "../inventory/Facts";
import { DecisionForm } from "./DecisionForm";
import { VerdictTag } from "./VerdictTag";

interface TokenPaneProps {
  target: Target;
  id: TokenId;
  /** Under which an unsaved reason is kept. */
  draftKey: string;
  hasPast: boolean;
  /** Called before a decision is stored, so that the view does not move on by itself. */
  onStay: () => void;
  onDecided: () => void;
}

export function TokenPane({ target, id, hasPast, ...form }: TokenPaneProps): ReactNode {
  const { data, error, refetch } = useQuery({
    queryKey: [...seenKey(target), "review", id],
    queryFn: () => commands.reviewToken(target, id),
    // The buttons stay, and so does the focus, while the next token loads.
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  if (error) return <Failed title="The token could not be read" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Loading" />;
  const { token, description, concerns, isDeleted } = data;
  return (
    <section className="pane" aria-label="Token under review">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and must do so by keyboard */}
      <div key={token.id} className="stack pad scroll review-token" tabIndex={0}>
        <div>
          <h2 className="break">{token.name}</h2>
          <p className="soft break review-description">{description.text}</p>
        </div>
        {(isDeleted || token.status !== "ACTIVE") && (
          <Note>It is now {isDeleted ? "deleted" : token.statusLabel.toLowerCase()}.</Note>
        )}
        {!data.hasDetails && (
          <Note tone="warn">Its details have not been read, so some of this may be missing.</Note>
        )}
        {concerns.length > 0 && (
          <Note tone="warn">
            {concerns.map(({ kind, reason }) => (
              <p key={kind}>{reason}</p>
            ))}
          </Note>
        )}
        {data.lastTime && <LastDecision {...data.lastTime} />}
        <Since subject={data} hasPast={hasPast} />
        <div className="review-columns">
          <div className="stack tight">
            <h3 className="caption">Permissions</h3>
            <Grants token={token} grants={data.grants} />
          </div>
          <Facts token={token} owner={<OwnerOrLink target={target} subject={data} />} />
        </div>
      </div>
      <DecisionForm {...form} target={target} subject={data} isLoading={token.id !== id} />
    </section>
  );
}

function OwnerOrLink({ target, subject }: { target: Target; subject: ReviewToken }): ReactNode {
  const { token, description, hasDetails, isDeleted } = subject;
  const { isReadOnly } = useTargetInfo(target);
  if (description.owner) return description.owner;
  if (!hasDetails) return <span className="soft">Not known</span>;
  if (isReadOnly || isDeleted || token.status !== "ACTIVE")
    return <span className="soft">No owner</span>;
  return (
    <Button variant="link" onPress={() => openEditor({ target, token })}>
      Add an owner
    </Button>
  );
}

function LastDecision({ verdict, reason, trouble }: LastTime): ReactNode {
  return (
    <p className="break">
      <span className="soft">At the last review</span> {verdict && <VerdictTag verdict={verdict} />}{" "}
      {reason} {trouble && <b className="text-warn">{trouble}</b>}
    </p>
  );
}

function Since({ subject, hasPast }: { subject: ReviewToken; hasPast: boolean }): ReactNode {
  const { entries, netChanges } = subject;
  if (!hasPast && entries.length === 0) return null;
  const title = hasPast ? "Since the last review" : "Since this computer began to watch";
  return (
    <section className="card break" aria-label={title}>
      <h3 className="caption">{title}</h3>
      {entries.map(({ id, changes, note, by, from, until }) => (
        <p key={id}>
          {changes.length > 0 ? <ChangeLine changes={changes} /> : note}{" "}
          <span className="soft">
            ({by}, {interval(from, until, Date.now()).replace("Between", "between")})
          </span>
        </p>
      ))}
      <ChangeList changes={netChanges} />
      {entries.length + netChanges.length === 0 && <p className="soft">No change was seen.</p>}
    </section>
  );
}
