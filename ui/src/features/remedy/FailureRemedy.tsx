import type { ReactNode } from "react";
import type { Failure, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { ConnectionRemedy } from "../connections/ConnectionRemedy";
import { showServerDialog } from "../server/actions";
import { showRestoreTenant } from "../tenants/actions";

/** The button that fixes a failure, if there is one. It opens a dialog, so an open form is kept. */
export function FailureRemedy({
  target,
  failure,
}: {
  target: Target;
  failure: Failure;
}): ReactNode {
  if (target.kind === "remote") return <ConnectionRemedy id={target.id} failure={failure} />;
  switch (failure.kind) {
    case "serverStopped":
      return <Button onPress={showServerDialog}>Local server…</Button>;
    case "tenantUnavailable":
      return <Button onPress={() => showRestoreTenant(target.tenant)}>Restore a backup…</Button>;
    default:
      return null;
  }
}
