import { RefreshCw, X } from "lucide-react";
import type { ReactNode } from "react";
import { commands, type HistoryFilter, type Target } from "../../bindings";
import { Button } from "../../components/Button";
import { SearchField, Select } from "../../components/Fields";
import { toastSavedPath } from "../../components/saved";
import { ToggleButton } from "../../components/ToggleButton";
import { DAY, day, exactTime } from "../../lib/format";
import { changeHistoryView, type HistoryView, useHistoryView } from "../../state/historyView";
import { refreshTarget } from "../../state/queries";
import { useTokens } from "../../state/tokenQueries";

const ORIGINS = [
  { label: "All", isMadeHere: null },
  { label: "Made here", isMadeHere: true },
  { label: "Made elsewhere", isMadeHere: false },
];

const PERIODS = [
  { value: "", label: "All time" },
  { value: "7", label: "Past 7 days" },
  { value: "31", label: "Past 31 days" },
  { value: "92", label: "Past 92 days" },
];

export function filterOf({ token, search, isMadeHere, days }: HistoryView): HistoryFilter {
  const since = days === null ? null : new Date(Date.now() - days * DAY).toISOString();
  return { tokenId: token?.id ?? null, search, isMadeHere, since };
}

export function HistoryToolbar({
  target,
  since,
}: {
  target: Target;
  since: string | null;
}): ReactNode {
  const view = useHistoryView();
  const { isFetching } = useTokens(target);
  return (
    <div className="toolbar row wrap pad history-toolbar">
      {view.token ? (
        <div className="row grow">
          <Button icon={<X />} onPress={() => changeHistoryView({ token: null })}>
            <span className="truncate">Only {view.token.name}</span>
          </Button>
        </div>
      ) : (
        <SearchField
          label="Search by token"
          value={view.search}
          onChange={(search) => changeHistoryView({ search })}
        />
      )}
      <Select
        label="Period"
        hideLabel
        options={PERIODS}
        value={String(view.days ?? "")}
        onChange={(days) => changeHistoryView({ days: days === "" ? null : Number(days) })}
      />
      <fieldset className="row history-origins" aria-label="Filter by origin">
        {ORIGINS.map(({ label, isMadeHere }) => (
          <ToggleButton
            key={label}
            isSelected={view.isMadeHere === isMadeHere}
            onChange={() => changeHistoryView({ isMadeHere })}
          >
            {label}
          </ToggleButton>
        ))}
      </fieldset>
      <div className="row history-actions">
        {since && (
          <small title={exactTime(since)}>Watched from this computer since {day(since)}</small>
        )}
        <Button
          variant="quiet"
          icon={<RefreshCw />}
          aria-label="Refresh"
          isPending={isFetching}
          onPress={() => refreshTarget(target)}
        />
        <Button onPress={() => toastSavedPath(commands.exportHistory(target, filterOf(view)))}>
          Export…
        </Button>
      </div>
    </div>
  );
}
