import { useQuery } from "@tanstack/react-query";
import { commands, type TenantForwarding } from "../../bindings";
import { queryClient } from "../../state/queries";

/** Forwarding also starts and ends outside the window. */
const REFRESH_EVERY_MS = 2_000;
const KEY = "forwardings";

/** Every tenant that forwards its calls, whichever one is on show. */
export function useForwardings(): TenantForwarding[] {
  const { data } = useQuery({
    queryKey: [KEY],
    queryFn: () => commands.forwardings(),
    refetchInterval: REFRESH_EVERY_MS,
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
