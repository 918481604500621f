import { Download, Pause, Radio } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { local } from "../../state/queries";
import { useTokens } from "../../state/tokenQueries";
import { AdvicePanel } from "./AdvicePanel";
import { Chart } from "./Chart";
import { ExportDialog } from "./ExportDialog";
import { Feed, type Pace } from "./Feed";
import { Filters } from "./Filters";
import { useChart } from "./queries";
import { filterOf, useView } from "./view";

export default function ActivityTab({ tenant }: { tenant: string }): ReactNode {
  const view = useView(tenant);
  const filter = filterOf(view);
  const tokens = useTokens(local(tenant)).data?.rows;
  const token = tokens?.find((row) => row.token.id === view.tokenId)?.token;

  // Changing a filter ends a pause, so the pace is stored with the filter that it was set for.
  const feedKey = JSON.stringify(filter);
  const [feedPace, setFeedPace] = useState<{ feedKey: string; pace: Pace }>({
    feedKey,
    pace: "live",
  });
  const setPace = (pace: Pace): void => setFeedPace({ feedKey, pace });
  if (feedPace.feedKey !== feedKey) setPace("live");
  const isLive = feedPace.pace === "live";
  const chart = useChart(tenant, filter.tokenId, filter.minutes, isLive);

  const openExport = (): Promise<void> =>
    showDialog((close) => <ExportDialog tenant={tenant} filter={filter} onClose={close} />);
  return (
    <>
      <div className="toolbar activity-filters row pad">
        <Filters view={view} tokens={tokens} />
        <span className="grow" />
        <Button
          variant="quiet"
          icon={isLive ? <Radio className="text-ok" /> : <Pause />}
          onPress={() => setPace(isLive ? "paused" : "live")}
        >
          {isLive ? "Live" : "Paused"}
        </Button>
        <Button icon={<Download />} onPress={openExport}>
          Export
        </Button>
      </div>
      <div className="split">
        <div className="pane">
          <div className="activity-chart">
            <Chart histogram={chart.data} />
          </div>
          <Feed key={feedKey} view={view} tokens={tokens} pace={feedPace.pace} onPace={setPace} />
        </div>
        {token && <AdvicePanel tenant={tenant} token={token} ticked={view.ticked} />}
      </div>
    </>
  );
}
