import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import {
  commands,
  type RecordingPage,
  type RecordingRow,
  type RecordingView,
} from "../../bindings";
import { local, targetKey } from "../../state/queries";

/** Each forwarded call can add a recording. */
const REFRESH_EVERY_MS = 2_000;

export function useRecordings(
  tenant: string,
  search = "",
  page = 1,
): UseQueryResult<RecordingPage> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "recordings", search, page],
    queryFn: () => commands.recordings(tenant, search, page),
    refetchInterval: REFRESH_EVERY_MS,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

/** The key holds the whole row, so that a reply recorded again is read again. */
export function useRecordingBody(tenant: string, row: RecordingRow): UseQueryResult<RecordingView> {
  return useQuery({
    queryKey: [targetKey(local(tenant)), "recording", row],
    queryFn: () => commands.recording(tenant, row.id),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}
