import { Ellipsis, KeyRound } from "lucide-react";
import { type ReactNode, useEffect, useMemo } from "react";
import {
  commands,
  type InventoryRow,
  type ReviewItem,
  type Reviews,
  type Target,
  type TokenId,
} from "../../bindings";
import { ask } from "../../components/ask";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { Menu, MenuItem } from "../../components/Menu";
import { Note } from "../../components/Note";
import { Empty } from "../../components/States";
import { Tag } from "../../components/Tag";
import { toastFailure } from "../../components/toast";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { day, formatNumber } from "../../lib/format";
import { createStore, useStore } from "../../lib/store";
import { refreshSeen } from "../../state/details";
import { targetKey } from "../../state/queries";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { useAlerts } from "../../state/tokenQueries";
import { NameCell } from "../inventory/NameCell";
import { FinishDialog } from "./FinishDialog";
import { PastReviews } from "./PastReviews";
import { TokenPane } from "./TokenPane";
import { VerdictTag } from "./VerdictTag";

/** The token on show in each review. It survives a visit to the editor. */
const chosen = createStore<Record<string, TokenId>>({});

const idOf = (item: ReviewItem): string => item.id;
const isOpen = (item: ReviewItem): boolean => item.verdict === null;

const LIST_LABEL = "Tokens to review";

function ItemTag({ item: { verdict, isOutdated, isNew } }: { item: ReviewItem }): ReactNode {
  if (verdict) return <VerdictTag verdict={verdict} />;
  if (isOutdated) return <Tag tone="info">Changed</Tag>;
  return isNew && <Tag>New</Tag>;
}

interface OpenReviewProps {
  target: Target;
  rows: InventoryRow[];
  reviews: Reviews;
  startedAt: string;
}

export function OpenReview({ target, rows, reviews, startedAt }: OpenReviewProps): ReactNode {
  const { items, past } = reviews;
  const key = `${targetKey(target)} ${startedAt}`;
  const chosenId = useStore(chosen)[key];
  const item = items.find(({ id }) => id === chosenId) ?? items.find(isOpen) ?? items[0];
  const decided = items.length - items.filter(isOpen).length;
  const choose = ({ id }: ReviewItem): void => chosen.set({ ...chosen.get(), [key]: id });

  const { isReadOnly } = useTargetInfo(target);
  const alerts = useAlerts(target);
  const rowOf = useMemo(() => new Map(rows.map((row) => [row.token.id, row])), [rows]);
  const nameOf = ({ id, name }: ReviewItem): ReactNode => {
    const row = rowOf.get(id);
    return row ? <NameCell row={row} alerts={alerts} /> : <b title={name}>{name}</b>;
  };
  const columns: Column<ReviewItem>[] = [
    { id: "name", header: "Token", cell: nameOf },
    { id: "verdict", header: "Decision", width: 92, cell: (one) => <ItemTag item={one} /> },
  ];

  // The button that started the review has gone, and took the focus with it.
  useEffect(() => {
    if (document.activeElement === document.body)
      document.querySelector<HTMLElement>(`table[aria-label="${LIST_LABEL}"]`)?.focus();
  }, []);

  function moveOn(from: ReviewItem): void {
    const at = items.indexOf(from);
    choose([...items.slice(at + 1), ...items.slice(0, at)].find(isOpen) ?? from);
  }

  const showPast = (): Promise<void> =>
    showDialog((close) => (
      <Dialog
        title="Finished reviews"
        onClose={close}
        footer={<Button onPress={close}>Close</Button>}
      >
        <PastReviews target={target} past={past} />
      </Dialog>
    ));
  const finish = (): Promise<void> =>
    showDialog((close) => (
      <FinishDialog target={target} lastReviewer={past[0]?.reviewer} onClose={close} />
    ));

  return (
    <>
      <div className="toolbar row wrap pad review-toolbar">
        <p className="grow soft">
          <b>Access review</b> Started on {day(startedAt)}.
          {past[0] && ` The last was finished on ${day(past[0].finishedAt)}.`}
        </p>
        <label className="row soft">
          {formatNumber(decided)} of {formatNumber(items.length)} decided
          <progress value={decided} max={items.length} />
        </label>
        <Button variant={decided === items.length ? "primary" : "plain"} onPress={finish}>
          Finish…
        </Button>
        <Menu trigger={<Button variant="quiet" icon={<Ellipsis />} aria-label="Review actions" />}>
          <MenuItem isDisabled={past.length === 0} onAction={showPast}>
            Finished reviews…
          </MenuItem>
          <MenuItem isDanger onAction={() => discard(target)}>
            Discard this review…
          </MenuItem>
        </Menu>
      </div>
      {isReadOnly && (
        <Note tone="warn" isBanner>
          This connection is read-only, so Narrow and Revoke will be reported but not sent.
        </Note>
      )}
      {item ? (
        <div className="split">
          <div className="review-list">
            <VirtualTable
              label={LIST_LABEL}
              items={items}
              getKey={idOf}
              columns={columns}
              rowHeight={48}
              activeKey={item.id}
              onActivate={choose}
            />
          </div>
          <TokenPane
            target={target}
            id={item.id}
            draftKey={`${key} ${item.id}`}
            hasPast={past.length > 0}
            onStay={() => choose(item)}
            onDecided={() => moveOn(item)}
          />
        </div>
      ) : (
        <Empty icon={<KeyRound />} title="No token is active">
          Finish the review to get a report that says so.
        </Empty>
      )}
    </>
  );
}

async function discard(target: Target): Promise<void> {
  const isConfirmed = await ask({
    title: "Discard this review?",
    badge: <TargetBadge target={target} />,
    confirmLabel: "Discard review",
    children: <p>Its decisions and reasons are lost, and it gives no report.</p>,
  });
  if (isConfirmed)
    await commands.discardReview(target).then(() => refreshSeen(target), toastFailure);
}
