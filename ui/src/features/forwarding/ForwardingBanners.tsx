import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { startAttempt } from "../../components/toast";
import { changeForwarding, useForwardings } from "./queries";

function stop(tenant: string): Promise<void> {
  return changeForwarding(commands.stopForwarding(tenant)).catch(startAttempt("stop forwarding"));
}

/** Stands over every screen, once for each tenant whose calls reach a real server. */
export function ForwardingBanners(): ReactNode {
  return useForwardings().map(({ tenant, server, url, allowsWrites }) => (
    <Note
      key={tenant}
      tone={allowsWrites ? "bad" : "warn"}
      role="status"
      isBanner
      action={
        <Button isSmall aria-label={`Stop forwarding ${tenant}`} onPress={() => stop(tenant)}>
          Stop
        </Button>
      }
    >
      <b>{allowsWrites ? "Real writes:" : "Recording:"}</b> {tenant} forwards{" "}
      {allowsWrites ? "reads and writes" : "reads"} to <b>{server}</b> at {url}
    </Note>
  ));
}
