import "./history.css";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { History as HistoryIcon, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { commands, type HistoryEntry, type Target } from "../../bindings";
import { Button } from "../../components/Button";
import { RelativeTime } from "../../components/RelativeTime";
import { Empty, Failed, Loading } from "../../components/States";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { asFailure } from "../../lib/failure";
import { seenKey } from "../../state/details";
import { changeHistoryView, useHistoryView, WHOLE_HISTORY } from "../../state/historyView";
import { useTokens } from "../../state/tokenQueries";
import { OutOfReach } from "../inventory/WithTokens";
import { Alerts } from "./Alerts";
import { By, What, When } from "./cells";
import { EntryDetails } from "./EntryDetails";
import { filterOf, HistoryToolbar } from "./HistoryToolbar";

const PAGE = 200;

const keyOf = (entry: HistoryEntry): string => String(entry.id);

const COLUMNS: Column<HistoryEntry>[] = [
  { id: "when", header: "When", width: "22%", cell: (entry) => <When entry={entry} /> },
  {
    id: "token",
    header: "Token",
    width: "19%",
    cell: ({ tokenName }) => <b title={tokenName}>{tokenName}</b>,
  },
  { id: "change", header: "Change", cell: (entry) => <What entry={entry} /> },
  {
    id: "by",
    header: "By",
    width: "20%",
    className: "history-by",
    cell: (entry) => <By entry={entry} />,
  },
];

/** It reads the journal alone, so it works with the server out of reach. */
export default function HistoryTab({ target }: { target: Target }): ReactNode {
  const tokens = useTokens(target);
  const view = useHistoryView();
  const [limit, setLimit] = useState(PAGE);
  const [activeKey, setActiveKey] = useState<string | null>(null);
  const { data, error, refetch } = useQuery({
    queryKey: [...seenKey(target), "history", view, limit],
    queryFn: () => commands.history(target, filterOf(view), limit),
    placeholderData: keepPreviousData,
  });
  if (error)
    return <Failed title="The history could not be read" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Loading the history" />;
  const active = data.entries.find((entry) => keyOf(entry) === activeKey);
  const isFiltered = JSON.stringify(view) !== JSON.stringify(WHOLE_HISTORY);
  return (
    <>
      {tokens.error && (
        <OutOfReach target={target} failure={asFailure(tokens.error)} onRetry={tokens.refetch}>
          {data.lookedAt && (
            <>
              The last look at the server was <RelativeTime time={data.lookedAt} />.
            </>
          )}
        </OutOfReach>
      )}
      <HistoryToolbar target={target} since={data.since} />
      <Alerts target={target} />
      <div className="split">
        <div className="pane">
          {data.entries.length > 0 ? (
            <VirtualTable
              label="History"
              items={data.entries}
              getKey={keyOf}
              columns={COLUMNS}
              rowHeight={46}
              viewKey={JSON.stringify(view)}
              activeKey={activeKey}
              onActivate={(entry) => setActiveKey(keyOf(entry))}
              onRowKey={(_, event) => event.key === "Escape" && setActiveKey(null)}
              onEndReached={() => data.hasMore && setLimit(data.entries.length + PAGE)}
            />
          ) : (
            <NoEntries isFiltered={isFiltered} />
          )}
        </div>
        {active && (
          <aside className="side-panel stack" aria-label="History entry">
            <EntryDetails target={target} entry={active} onClose={() => setActiveKey(null)} />
          </aside>
        )}
      </div>
    </>
  );
}

function NoEntries({ isFiltered }: { isFiltered: boolean }): ReactNode {
  return isFiltered ? (
    <Empty
      icon={<SearchX />}
      title="No entry matches"
      action={<Button onPress={() => changeHistoryView(WHOLE_HISTORY)}>Show all entries</Button>}
    />
  ) : (
    <Empty icon={<HistoryIcon />} title="No change has been seen yet">
      Each change made from this computer appears here, and so does each difference between two
      looks at the server. Nothing is known of the time before the first look.
    </Empty>
  );
}
