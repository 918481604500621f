import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { commands, type TenantForwarding } from "../../bindings";
import { usePlace } from "../../state/navigation";
import { queryClient, useOverview } from "../../state/queries";

/** Forwarding also starts and ends outside the window. */
const REFRESH_EVERY_MS = 2_000;
const KEY = "forwardings";

/** Every tenant that forwards its calls, whichever one is on show. */
export function useForwardings(): TenantForwarding[] {
  const { target } = usePlace();
  const { server } = useOverview();
  const shown = target?.kind === "local" ? target.tenant : null;
  const { data } = useQuery({
    queryKey: [KEY, shown, server.state],
    queryFn: () => commands.forwardings(shown),
    refetchInterval: REFRESH_EVERY_MS,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return data ?? [];
}

export function useForwarding(tenant: string): TenantForwarding | undefined {
  return useForwardings().find((each) => each.tenant === tenant);
}

/** Starts or stops forwarding, and ends once the banner agrees. */
export async function changeForwarding(write: Promise<unknown>): Promise<void> {
  try {
    await write;
  } finally {
    await queryClient.invalidateQueries({ queryKey: [KEY] });
  }
}
