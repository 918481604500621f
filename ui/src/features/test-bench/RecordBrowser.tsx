import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { RecordTotal, RecordView } from "../../bindings";
import { Button } from "../../components/Button";
import { JsonText } from "../../components/JsonText";
import { Pager } from "../../components/Pager";
import { Empty, Failed, Loading } from "../../components/States";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { useRecordPage } from "./queries";

const keyOf = (record: RecordView): string => record.id;

export function RecordBrowser({
  tenant,
  total,
}: {
  tenant: string;
  total: RecordTotal;
}): ReactNode {
  const [page, setPage] = useState(1);
  const [selectedId, setSelectedId] = useState<string | null>(null);
  const { data, error, refetch } = useRecordPage(tenant, total.resource, page);
  if (error) return <Failed title="Could not load records" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Loading records" />;
  const { pageCount } = data.pagination;
  if (pageCount === 0) {
    return <Empty title={`${total.label}: no records`}>Import some, or POST them.</Empty>;
  }
  if (page > pageCount) setPage(pageCount);

  const columns: Column<RecordView>[] = [
    { id: "id", header: "id", width: 84, className: "soft", cell: keyOf },
    ...data.columns.map((name, index) => ({
      id: name,
      header: name || "(unnamed)",
      cell: (record: RecordView) => <span title={record.cells[index]}>{record.cells[index]}</span>,
    })),
  ];
  const selected = data.records.find((record) => record.id === selectedId);
  return (
    <div className="pane">
      <VirtualTable
        key={data.pagination.page}
        label={total.label}
        items={data.records}
        getKey={keyOf}
        columns={columns}
        rowHeight={32}
        activeKey={selectedId}
        onActivate={(record) => setSelectedId(record.id)}
      />
      {selected && (
        <div className="record-details row top">
          <JsonText label={`Record ${selected.id}`} text={selected.json} />
          <Button
            variant="quiet"
            isSmall
            icon={<X />}
            aria-label="Close record"
            onPress={() => setSelectedId(null)}
          />
        </div>
      )}
      <Pager pagination={data.pagination} page={page} onPage={setPage} />
    </div>
  );
}
