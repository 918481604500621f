import { Activity } from "lucide-react";
import { type ReactNode, type UIEvent, useEffect, useEffectEvent, useRef, useState } from "react";
import type { InventoryRow, WarnedEntry } from "../../bindings";
import { Button } from "../../components/Button";
import { Empty, Failed, Loading } from "../../components/States";
import { asFailure } from "../../lib/failure";
import { count } from "../../lib/format";
import { openEditor } from "../../state/openEditor";
import { local } from "../../state/queries";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { showRouteDialog } from "../routes/actions";
import { ActivityTable, type Remedy } from "./ActivityTable";
import { EntryDetails } from "./EntryDetails";
import { keepNewestPage, useActivity } from "./queries";
import { changeView, filterOf, PERIODS, type View } from "./view";

/** `scrolled` pauses the feed until the admin scrolls back to the top. */
export type Pace = "live" | "paused" | "scrolled";

interface FeedProps {
  view: View;
  tokens: readonly InventoryRow[] | undefined;
  pace: Pace;
  onPace: (pace: Pace) => void;
}

/** The activity rows for one filter. Updates pause while the list is scrolled down. */
export function Feed({ view, tokens, pace, onPace }: FeedProps): ReactNode {
  const { tenant } = view;
  const filter = filterOf(view);
  const query = useActivity(tenant, filter, pace === "live");
  const [selected, setSelected] = useState<WarnedEntry | null>(null);
  const scroller = useRef<Element>(null);

  const returnToNewest = useEffectEvent(() => {
    if (!scroller.current) return;
    scroller.current.scrollTop = 0;
    keepNewestPage(tenant, filter);
  });
  useEffect(() => {
    if (pace === "live") returnToNewest();
  }, [pace]);

  function onScroll({ target }: UIEvent): void {
    if (!(target instanceof Element) || pace === "paused") return;
    scroller.current = target;
    const next = target.scrollTop > 0 ? "scrolled" : "live";
    if (next !== pace) onPace(next);
  }

  function remedyFor({ row, grant, title, missingRoute }: WarnedEntry): Remedy | undefined {
    if (missingRoute)
      return { label: "Add this route", open: () => showRouteDialog(tenant, missingRoute) };
    const token = grant && tokens?.find(({ token }) => token.id === String(row.tokenId))?.token;
    if (!token || token.status === "REVOKED" || token.isFullAccess) return undefined;
    const open = (): unknown =>
      openEditor({
        target: local(tenant),
        token,
        proposal: ({ permissions }) => ({ permissions: [...permissions, grant] }),
        notes: [`The permission that ${title} needs is ticked.`],
      });
    return { label: "Grant", open };
  }

  if (query.error) {
    const remedy = <FailureRemedy target={local(tenant)} failure={asFailure(query.error)} />;
    return (
      <Failed
        title="Could not load the activity"
        error={query.error}
        action={remedy}
        onRetry={query.refetch}
      />
    );
  }
  const newest = query.data?.pages[0];
  if (!query.data || !newest) return <Loading label="Loading the activity" />;
  if (newest.entries.length === 0) return <NoRows view={view} />;
  return (
    <>
      <div className="pane" onScrollCapture={onScroll}>
        <ActivityTable
          entries={query.data.pages.flatMap((page) => page.entries)}
          showsToken={view.tokenId === null}
          selected={selected}
          onSelect={setSelected}
          remedyFor={remedyFor}
          onEndReached={() => query.hasNextPage && query.fetchNextPage()}
        />
      </div>
      {selected && <EntryDetails entry={selected} onClose={() => setSelected(null)} />}
      <div className="activity-footer row">
        <small className="grow">{count(newest.total, "row")}</small>
        {view.tokenId === null && <small>Choose a token above to see the least it needs.</small>}
      </div>
    </>
  );
}

function NoRows({ view: { tenant, outcome, period } }: { view: View }): ReactNode {
  const showAll = (): void => changeView(tenant, { outcome: "any", period: "all" });
  const isNarrowed = outcome !== "any" || period !== "all";
  return (
    <Empty
      icon={<Activity />}
      title={period === "all" ? "Nothing yet" : `Nothing in the last ${PERIODS[period].label}`}
      action={isNarrowed && <Button onPress={showAll}>Show any outcome and time</Button>}
    >
      Calls to the local server and changes to tokens appear here as they happen.
    </Empty>
  );
}
