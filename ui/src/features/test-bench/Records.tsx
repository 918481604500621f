import { Database } from "lucide-react";
import type { ReactNode } from "react";
import { commands, type RecordTotal } from "../../bindings";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { showDialog } from "../../components/dialogs";
import { Empty, Failed, Loading } from "../../components/States";
import { toast, toastFailure } from "../../components/toast";
import { count, formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { changeTarget, local } from "../../state/queries";
import { ImportDialog } from "./import/ImportDialog";
import { useRecordTotals } from "./queries";
import { RecordBrowser } from "./RecordBrowser";

function recordCount(totals: readonly RecordTotal[]): string {
  return count(
    totals.reduce((sum, total) => sum + total.count, 0),
    "record",
  );
}

interface RecordsProps {
  tenant: string;
  /** Shows a resource, or with `null` the first that has records. */
  onChoose: (resource: string | null) => void;
}

export function RecordActions({ tenant, onChoose }: RecordsProps): ReactNode {
  const totals = useRecordTotals(tenant).data;
  const loadSample = useAction(async () => {
    const added = await changeTarget(local(tenant), commands.loadSample(tenant)).catch(
      toastFailure,
    );
    if (!added) return;
    onChoose(null);
    toast(`Added a sample power plant: ${recordCount(added)}`);
  });
  if (!totals) return null;

  const openImport = (): Promise<void> =>
    showDialog((close) => (
      <ImportDialog tenant={tenant} resources={totals} onAdded={onChoose} onClose={close} />
    ));
  const confirmReset = (): Promise<void> =>
    showDialog((close) => (
      <ConfirmDialog
        title={`Reset the test bench of ${tenant}?`}
        confirmLabel="Reset"
        onConfirm={() => changeTarget(local(tenant), commands.resetBench(tenant))}
        onClose={close}
      >
        <p>
          This deletes {recordCount(totals)} for good, starts ids again at 1, removes the fault
          rules and puts the clock right. Tokens, activity, routes and recordings stay.
        </p>
      </ConfirmDialog>
    ));
  return (
    <>
      <Button isPending={loadSample.isPending} onPress={() => loadSample.run()}>
        Add sample
      </Button>
      <Button onPress={openImport}>Import records…</Button>
      <Button variant="danger" onPress={confirmReset}>
        Reset…
      </Button>
    </>
  );
}

export function Records({
  tenant,
  chosen,
  onChoose,
}: RecordsProps & { chosen: string | null }): ReactNode {
  const { data: totals, error, refetch } = useRecordTotals(tenant);
  if (error) return <Failed title="Could not count the records" error={error} onRetry={refetch} />;
  if (!totals) return <Loading label="Counting records" />;

  const filled = totals.filter((total) => total.count > 0);
  if (!filled[0]) {
    return (
      <Empty icon={<Database />} title="No records yet">
        Give your integration something to read: add the sample power plant, or import a CSV, Excel
        or JSON file of your own.
      </Empty>
    );
  }
  const shown = totals.find((total) => total.resource === chosen) ?? filled[0];
  return (
    <div className="split records">
      <nav className="resource-list scroll" aria-label="Resources">
        {[...filled, ...totals.filter((total) => total.count === 0)].map((total) => (
          <button
            key={total.resource}
            type="button"
            className={total.count === 0 ? "row soft" : "row"}
            aria-current={total === shown}
            onClick={() => onChoose(total.resource)}
          >
            <span className="grow truncate">{total.label}</span>{" "}
            <small>{formatNumber(total.count)}</small>
          </button>
        ))}
      </nav>
      <RecordBrowser key={shown.resource} tenant={tenant} total={shown} />
    </div>
  );
}
