import "./recordings.css";
import { CassetteTape } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { RecordingRow, RecordingSpace } from "../../bindings";
import { SearchField } from "../../components/Fields";
import { Pager } from "../../components/Pager";
import { RelativeTime } from "../../components/RelativeTime";
import { Empty, Failed, Loading } from "../../components/States";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { byteSize, formatNumber } from "../../lib/format";
import { StatusTag } from "../activity/StatusTag";
import { useForwarding } from "../forwarding/queries";
import { showDeleteRecording } from "./actions";
import { useRecordings } from "./queries";
import { RecordingPanel } from "./RecordingPanel";
import { recordingTitle } from "./recordingTitle";

const keyOf = (row: RecordingRow): string => String(row.id);

const COLUMNS: Column<RecordingRow>[] = [
  {
    id: "request",
    header: "Request",
    cell: (row) => <code title={recordingTitle(row)}>{recordingTitle(row)}</code>,
  },
  { id: "status", header: "Status", width: 72, cell: (row) => <StatusTag status={row.status} /> },
  {
    id: "size",
    header: "Size",
    width: 84,
    className: "soft",
    cell: (row) => byteSize(row.bytes),
  },
  {
    id: "recorded",
    header: "Recorded",
    width: 116,
    className: "soft",
    cell: (row) => <RelativeTime time={row.recordedAt} />,
  },
];

export function Recordings({ tenant }: { tenant: string }): ReactNode {
  const [search, setSearch] = useState("");
  const [page, setPage] = useState(1);
  // By its title, which lasts when a call is recorded again.
  const [selectedTitle, setSelectedTitle] = useState<string | null>(null);
  const { data, error, refetch } = useRecordings(tenant, search, page);
  if (!data && !error) return <Loading label="Loading the recordings" />;
  const selected = data?.rows.find((row) => recordingTitle(row) === selectedTitle);
  if (selectedTitle !== null && !selected) setSelectedTitle(null);
  if (!error && data.space.count === 0) {
    if (search !== "") setSearch("");
    return <NoRecordings tenant={tenant} />;
  }
  const lastPage = Math.max(data?.pagination.pageCount ?? page, 1);
  if (page > lastPage) setPage(lastPage);

  function list(): ReactNode {
    if (error || !data)
      return <Failed title="Could not load the recordings" error={error} onRetry={refetch} />;
    if (data.rows.length === 0)
      return <Empty title="No recording matches">Search for part of a path or a query.</Empty>;
    return (
      <>
        <VirtualTable
          label="Recordings"
          items={data.rows}
          getKey={keyOf}
          columns={selected ? COLUMNS.slice(0, 2) : COLUMNS}
          rowHeight={32}
          viewKey={`${data.pagination.page} ${search}`}
          activeKey={selected && keyOf(selected)}
          onActivate={(row) => setSelectedTitle(recordingTitle(row))}
          onRowKey={(row, event) => event.key === "Delete" && showDeleteRecording(tenant, row)}
        />
        <Pager pagination={data.pagination} page={page} onPage={setPage}>
          <small>{spaceInWords(data.space)}</small>
        </Pager>
      </>
    );
  }
  return (
    <div className="split">
      <div className="pane">
        <div className="recording-search row">
          <SearchField
            label="Search recordings"
            value={search}
            onChange={(text) => {
              setSearch(text);
              setPage(1);
            }}
          />
        </div>
        {list()}
      </div>
      {selected && (
        <RecordingPanel tenant={tenant} row={selected} onClose={() => setSelectedTitle(null)} />
      )}
    </div>
  );
}

function spaceInWords({ count, bytes, maxCount, maxBytes }: RecordingSpace): string {
  const kept = `${formatNumber(count)} of ${formatNumber(maxCount)} kept`;
  return `${kept}, ${byteSize(bytes)} of ${byteSize(maxBytes)}`;
}

function NoRecordings({ tenant }: { tenant: string }): ReactNode {
  const forwarding = useForwarding(tenant);
  return forwarding ? (
    <Empty icon={<CassetteTape />} title="Waiting for the first call">
      Run your integration against the local server. The replies of {forwarding.server} appear here.
    </Empty>
  ) : (
    <Empty icon={<CassetteTape />} title="No recordings yet">
      Record a real server’s replies once, or import a HAR file. They then answer the same calls
      offline, in place of this tenant’s records.
    </Empty>
  );
}
