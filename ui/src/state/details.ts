import { commands, type DetailsProgress, type Failure, type Target } from "../bindings";
import { asFailure } from "../lib/failure";
import { createStore, useStore } from "../lib/store";
import { queryClient, targetKey } from "./queries";

/** The reading of the details that a remote server's list leaves out. */
interface Reading {
  progress: DetailsProgress | null;
  /** Why the last try stopped. */
  failure: Failure | null;
}

const IDLE: Reading = { progress: null, failure: null };
const POLL_MS = 500;

const readings = createStore<Record<string, Reading>>({});
/** The targets being read, and whether their list has been loaded again meanwhile. */
const running = new Map<string, boolean>();

export function useReading(target: Target): Reading {
  return useStore(readings)[targetKey(target)] ?? IDLE;
}

function note(target: Target, change: Partial<Reading>): void {
  const key = targetKey(target);
  readings.set({ ...readings.get(), [key]: { ...IDLE, ...readings.get()[key], ...change } });
}

/** The start of the key of each query that Rust answers from its last look at a server. */
export function seenKey(target: Target): string[] {
  return [targetKey(target), "seen"];
}

export function refreshSeen(target: Target): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: seenKey(target) });
}

/** Shows what Rust has learnt since the list was loaded. It asks no server, and never rejects. */
export async function showLatest(target: Target): Promise<void> {
  const key = [targetKey(target), "tokens"];
  const before = queryClient.getQueryState(key);
  const latest = await commands.lastTokens(target).catch(() => null);
  if (!latest) return;
  const state = queryClient.getQueryState(key);
  if (state?.status === "success" && state.dataUpdatedAt === before?.dataUpdatedAt)
    queryClient.setQueryData(key, latest, { updatedAt: state.dataUpdatedAt });
  queryClient.setQueryData([targetKey(target), "attention"], latest.attention);
  await refreshSeen(target);
}

/** Follows a command that reads details, such as an export, so that its progress can be shown. */
export async function withProgress<T>(target: Target, work: Promise<T>): Promise<T> {
  let polls = 0;
  let isOver = false;
  const timer = setInterval(async () => {
    const progress = await commands.detailsProgress(target);
    if (isOver) return;
    note(target, { progress });
    // The longer a list, the longer it takes to redraw.
    if (progress && ++polls % (2 + Math.floor(progress.total / 1_000)) === 0)
      void showLatest(target);
  }, POLL_MS);
  try {
    return await work;
  } finally {
    isOver = true;
    clearInterval(timer);
    await showLatest(target);
    note(target, { progress: null });
  }
}

/** Reads the missing details in the background. */
export async function completeDetails(target: Target, triesFailed = false): Promise<void> {
  const key = targetKey(target);
  const isRunning = running.has(key);
  running.set(key, isRunning);
  if (isRunning) return;
  note(target, { failure: null });
  try {
    do {
      running.set(key, false);
      await withProgress(target, commands.fetchDetails(target, triesFailed));
    } while (running.get(key));
  } catch (error) {
    note(target, { failure: asFailure(error) });
  } finally {
    running.delete(key);
  }
}
