import { X } from "lucide-react";
import type { ReactNode } from "react";
import type { RecordingRow } from "../../bindings";
import { Button } from "../../components/Button";
import { JsonText } from "../../components/JsonText";
import { Failed, Loading } from "../../components/States";
import { byteSize, exactTime } from "../../lib/format";
import { showDeleteRecording } from "./actions";
import { useRecordingBody } from "./queries";
import { recordingTitle } from "./recordingTitle";

interface RecordingProps {
  tenant: string;
  row: RecordingRow;
}

export function RecordingPanel({
  tenant,
  row,
  onClose,
}: RecordingProps & { onClose: () => void }): ReactNode {
  return (
    <aside className="side-panel recording stack tight" aria-label="Selected recording">
      <div className="row top">
        <code className="grow recording-title" title={recordingTitle(row)}>
          {recordingTitle(row)}
        </code>
        <Button isSmall variant="danger" onPress={() => showDeleteRecording(tenant, row)}>
          Delete…
        </Button>
        <Button
          variant="quiet"
          isSmall
          icon={<X />}
          aria-label="Close recording"
          onPress={onClose}
        />
      </div>
      <small className="break">
        {[exactTime(row.recordedAt), row.contentType, byteSize(row.bytes)]
          .filter(Boolean)
          .join(" · ")}
      </small>
      <Body key={row.id} tenant={tenant} row={row} />
    </aside>
  );
}

function Body({ tenant, row }: RecordingProps): ReactNode {
  const { data, error, refetch } = useRecordingBody(tenant, row);
  if (error) return <Failed title="Could not load the reply" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Loading the reply" />;
  if (data.body === null)
    return <p className="card soft">This reply is not text, so it is not shown.</p>;
  return (
    <>
      <JsonText label="Recorded reply" text={data.body || "No body"} />
      {data.isCutShort && <small>Only the start is shown. All of it is replayed.</small>}
    </>
  );
}
