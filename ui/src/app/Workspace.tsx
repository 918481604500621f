import type { ReactNode } from "react";
import type { Target } from "../bindings";
import { type TabSpec, Tabs } from "../components/Tabs";
import { ConnectionBar } from "../features/connections/ConnectionBar";
import { ServerElsewhere, ServerStopped } from "../features/server/ServerNotices";
import { TokensTab } from "../features/tokens/TokensTab";
import { lazy } from "../lib/lazy";
import { showTab, type TabId, usePlace } from "../state/navigation";
import { useOverview } from "../state/queries";
import { Header } from "./Header";

const ActivityTab = lazy(() => import("../features/activity/ActivityTab"));
const TestBenchTab = lazy(() => import("../features/test-bench/TestBenchTab"));

/** One tenant or connection. */
export function Workspace({ target }: { target: Target }): ReactNode {
  const { tab } = usePlace();
  const { server } = useOverview();
  const isLocal = target.kind === "local";
  const isStopped = isLocal && server.state === "stopped";
  const tabs: TabSpec<TabId>[] = [
    { id: "tokens", label: "Tokens", content: <TokensTab target={target} /> },
  ];
  if (isLocal) {
    tabs.push(
      { id: "activity", label: "Activity", content: <ActivityTab tenant={target.tenant} /> },
      { id: "bench", label: "Test bench", content: <TestBenchTab tenant={target.tenant} /> },
    );
  }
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
