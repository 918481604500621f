import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { ActivityRow, WarnedEntry } from "../../bindings";
import { Button } from "../../components/Button";
import { Tag } from "../../components/Tag";
import { type Column, VirtualTable } from "../../components/VirtualTable";
import { exactTime } from "../../lib/format";
import { StatusTag } from "./StatusTag";
import { SOURCES } from "./source";
import { rowTime } from "./time";

/** What would make a call succeed next time. */
export interface Remedy {
  label: string;
  open: () => void;
}

interface ActivityTableProps {
  entries: readonly WarnedEntry[];
  showsToken: boolean;
  selected: WarnedEntry | null;
  onSelect: (entry: WarnedEntry) => void;
  /** An entry's button, if it gets one. */
  remedyFor: (entry: WarnedEntry) => Remedy | undefined;
  onEndReached: () => void;
}

const keyOf = (entry: WarnedEntry): string => String(entry.row.id);

export function tokenOf(row: ActivityRow): string {
  return row.tokenName ?? (row.actor === "admin" ? "Admin JWT" : "Unknown");
}

type WhyProps = Pick<WarnedEntry, "why" | "warnings" | "answeredBy">;

function Why({ why, warnings, answeredBy }: WhyProps): ReactNode {
  const lines = [why, ...warnings].filter(Boolean);
  return (
    <div className="truncate" title={lines.join("\n")}>
      {answeredBy && (
        <>
          <b className="activity-source">{SOURCES[answeredBy].tag}</b>
          {lines.length > 0 && " · "}
        </>
      )}
      {warnings.length > 0 && (
        <TriangleAlert className="activity-warning" role="img" aria-label="Warning" />
      )}
      {lines.join(" · ")}
    </div>
  );
}

export function ActivityTable({
  entries,
  showsToken,
  selected,
  onSelect,
  remedyFor,
  onEndReached,
}: ActivityTableProps): ReactNode {
  const columns: Column<WarnedEntry>[] = [
    {
      id: "time",
      header: "Time",
      width: 92,
      className: "activity-time soft",
      cell: ({ row }) => (
        <time dateTime={row.at} title={exactTime(row.at)}>
          {rowTime(row.at)}
        </time>
      ),
    },
    { id: "token", header: "Token", width: "16%", cell: ({ row }) => tokenOf(row) },
    {
      id: "request",
      header: "Request",
      cell: ({ row, title, ...notes }) => (
        <>
          <div className={row.kind === "request" ? "truncate mono" : "truncate"} title={title}>
            {title}
          </div>
          <small className="when-narrow">
            <Why {...notes} />
          </small>
        </>
      ),
    },
    {
      id: "outcome",
      header: "Outcome",
      width: 74,
      cell: ({ row }) =>
        row.kind === "admin" ? <Tag>Admin</Tag> : <StatusTag status={row.status} />,
    },
    {
      id: "why",
      header: "Why",
      className: entries.some((entry) => entry.missingRoute)
        ? "activity-why roomy"
        : "activity-why",
      cell: (entry) => {
        const remedy = remedyFor(entry);
        return (
          <div className="row">
            <div className="when-wide">
              <Why {...entry} />
            </div>
            {remedy && (
              <Button isSmall onPress={remedy.open}>
                {remedy.label}
              </Button>
            )}
          </div>
        );
      },
    },
  ];
  return (
    <VirtualTable
      label="Activity"
      items={entries}
      getKey={keyOf}
      columns={columns.filter((column) => showsToken || column.id !== "token")}
      rowHeight={40}
      activeKey={selected && keyOf(selected)}
      onActivate={onSelect}
      onRowKey={(entry, event) => event.key === "Enter" && remedyFor(entry)?.open()}
      onEndReached={onEndReached}
    />
  );
}
