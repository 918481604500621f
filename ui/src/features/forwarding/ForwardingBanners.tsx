import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { startAttempt } from "../../components/toast";
import { ServerAddress } from "../connections/ServerAddress";
import { changeForwarding, useForwardings } from "./queries";

function stop(tenant: string): Promise<void> {
  return changeForwarding(commands.stopForwarding(tenant)).catch(startAttempt("stop forwarding"));
}

/** Stands over every screen, once for each tenant whose calls reach a real server. */
export function ForwardingBanners(): ReactNode {
  return useForwardings().map(({ tenant, server, url, allowsWrites, problem, ...scope }) => (
    <Note
      key={tenant}
      tone={allowsWrites || problem ? "bad" : "warn"}
      role="status"
      isBanner
      action={
        <Button isSmall aria-label={`Stop forwarding ${tenant}`} onPress={() => stop(tenant)}>
          Stop
        </Button>
      }
    >
      <b>{allowsWrites ? "Real writes:" : "Recording:"}</b> {tenant} forwards{" "}
      {allowsWrites ? "reads and writes" : "reads"} to <b>{server}</b> at{" "}
      <ServerAddress settings={{ ...scope, baseUrl: url }} />
      {problem && <p>The last call failed. {problem}</p>}
    </Note>
  ));
}
