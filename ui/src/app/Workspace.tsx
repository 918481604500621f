import { Unplug } from "lucide-react";
import type { ReactNode } from "react";
import type { Target } from "../bindings";
import { Empty } from "../components/States";
import { type TabSpec, Tabs } from "../components/Tabs";
import { ConnectionBar } from "../features/connections/ConnectionBar";
import { ServerElsewhere, ServerStopped } from "../features/server/ServerNotices";
import { TokensTab } from "../features/tokens/TokensTab";
import { count } from "../lib/format";
import { lazy } from "../lib/lazy";
import { showTab, type TabId, usePlace } from "../state/navigation";
import { useOverview } from "../state/queries";
import { useAlerts } from "../state/tokenQueries";
import { Header } from "./Header";

const AccessTab = lazy(() => import("../features/access/AccessTab"));
const HistoryTab = lazy(() => import("../features/history/HistoryTab"));
const ReviewTab = lazy(() => import("../features/review/ReviewTab"));
const ActivityTab = lazy(() => import("../features/activity/ActivityTab"));
const TestBenchTab = lazy(() => import("../features/test-bench/TestBenchTab"));

/** One tenant or connection. */
export function Workspace({ target }: { target: Target }): ReactNode {
  const { tab } = usePlace();
  const { server, connections } = useOverview();
  const isLocal = target.kind === "local";
  const isStopped = isLocal && server.state === "stopped";
  const alerts = useAlerts(target).length;
  if (target.kind === "remote" && !connections.some(({ id }) => id === target.id))
    return (
      <div className="workspace pane">
        <Header target={target} isStopped />
        <Empty icon={<Unplug />} title="This connection has been removed">
          Choose another server in the sidebar.
        </Empty>
      </div>
    );
  const tabs: TabSpec<TabId>[] = [
    { id: "tokens", label: "Tokens", content: <TokensTab target={target} /> },
    { id: "access", label: "Access", content: <AccessTab target={target} /> },
    isLocal
      ? { id: "activity", label: "Activity", content: <ActivityTab tenant={target.tenant} /> }
      : {
          id: "history",
          label: "History",
          badge: { count: alerts, title: count(alerts, "entry stands out", "entries stand out") },
          content: <HistoryTab target={target} />,
        },
    { id: "review", label: "Review", content: <ReviewTab target={target} /> },
  ];
  if (isLocal)
    tabs.push({
      id: "bench",
      label: "Test bench",
      content: <TestBenchTab tenant={target.tenant} />,
    });
  return (
    <div className="workspace pane">
      {isLocal && <ServerElsewhere />}
      <Header target={target} isStopped={isStopped} />
      {!isLocal && <ConnectionBar id={target.id} />}
      {isStopped ? (
        <ServerStopped />
      ) : (
        <Tabs
          label="Views"
          tabs={tabs}
          selected={tab}
          onSelect={showTab}
          aside={
            !isLocal && (
              <small className="truncate">Activity and the test bench need a local tenant.</small>
            )
          }
        />
      )}
    </div>
  );
}
