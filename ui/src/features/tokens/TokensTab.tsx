import "./tokens.css";
import { KeyRound, SearchX } from "lucide-react";
import { memo, type ReactNode, useMemo } from "react";
import type { InventoryRow, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { RelativeTime } from "../../components/RelativeTime";
import { Empty, Failed, Loading } from "../../components/States";
import { adviceFor, asFailure } from "../../lib/failure";
import { lazy } from "../../lib/lazy";
import { FILTERS, searchRows, sortRows } from "../../lib/listing";
import { resetListView, useListView } from "../../state/listView";
import { usePlace } from "../../state/navigation";
import { openEditor } from "../../state/openEditor";
import { useTargetInfo } from "../../state/targets";
import { useTokens } from "../../state/tokenQueries";
import { BulkBar } from "../bulk/BulkBar";
import { SignedOut } from "../connections/ConnectionRemedy";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { ListToolbar } from "./ListToolbar";
import { TokenTable } from "./TokenTable";

const DetailsPanel = memo(lazy(() => import("./DetailsPanel")));

export function TokensTab({ target }: { target: Target }): ReactNode {
  const { data, error, dataUpdatedAt, refetch } = useTokens(target);
  const failure = error && asFailure(error);
  const remedy = failure && <FailureRemedy target={target} failure={failure} />;
  if (!data) {
    if (target.kind === "remote" && failure?.kind === "signInRequired")
      return <SignedOut id={target.id} failure={failure} />;
    return failure ? (
      <Failed
        title="The tokens could not be loaded"
        error={failure}
        onRetry={refetch}
        action={remedy}
      />
    ) : (
      <Loading label="Loading tokens" />
    );
  }
  return (
    <>
      {failure && (
        <Note
          tone="warn"
          role="alert"
          isBanner
          action={
            <>
              {remedy}
              <Button onPress={() => refetch()}>Try again</Button>
            </>
          }
        >
          <p className="sentence">
            <b>{failure.message}</b>
          </p>
          <p>
            This list was loaded <RelativeTime time={dataUpdatedAt} />. {adviceFor(failure)}
          </p>
        </Note>
      )}
      {data.incomplete && (
        <Note tone="warn" role="alert" isBanner>
          <b>This list is incomplete.</b> {data.incomplete}
        </Note>
      )}
      {data.rows.length > 0 ? (
        <TokenList target={target} rows={data.rows} />
      ) : (
        <NoTokens target={target} />
      )}
    </>
  );
}

function TokenList({ target, rows }: { target: Target; rows: InventoryRow[] }): ReactNode {
  const { tokenId } = usePlace();
  const { search, filter, sort, checked } = useListView();
  const sorted = useMemo(() => sortRows(rows, sort), [rows, sort]);
  const found = useMemo(() => searchRows(sorted, search), [sorted, search]);
  const shown = useMemo(() => found.filter(FILTERS[filter].keeps), [found, filter]);
  // Bulk actions skip ticked rows that the search or filter hides.
  const checkedRows = useMemo(
    () => (checked.size > 0 ? shown.filter((row) => checked.has(row.token.id)) : []),
    [shown, checked],
  );
  const selected = useMemo(() => rows.find((row) => row.token.id === tokenId), [rows, tokenId]);

  return (
    <>
      {/* The toolbar spans the details too. Beside them it would wrap, and push the list down. */}
      <ListToolbar target={target} rows={rows} found={found} />
      <div className="split">
        <div className="pane">
          {shown.length > 0 ? (
            <TokenTable target={target} rows={shown} checkedCount={checkedRows.length} />
          ) : (
            <Empty
              icon={<SearchX />}
              title={
                filter === "attention" && search === ""
                  ? "Nothing needs attention"
                  : "No token matches"
              }
              action={<Button onPress={resetListView}>Show all tokens</Button>}
            />
          )}
          <BulkBar target={target} rows={checkedRows} />
        </div>
        {selected && (
          <aside className="side-panel stack" aria-label="Token details">
            <DetailsPanel key={selected.token.id} target={target} row={selected} />
          </aside>
        )}
      </div>
    </>
  );
}

function NoTokens({ target }: { target: Target }): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  return (
    <Empty
      icon={<KeyRound />}
      title="No tokens yet"
      action={
        !isReadOnly && (
          <Button onPress={() => openEditor({ target })}>Create the first token</Button>
        )
      }
    >
      Give each integration a token of its own, with only the permissions that it needs.
    </Empty>
  );
}
