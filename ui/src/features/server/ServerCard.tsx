import type { ReactNode } from "react";
import { useOverview } from "../../state/queries";
import { showServerDialog } from "./actions";
import { ServerTag } from "./ServerTag";

export function ServerCard(): ReactNode {
  const { state, address } = useOverview().server;
  return (
    <button type="button" className="card server-card" onClick={showServerDialog}>
      <span className="row">
        <b className="grow truncate">Local server</b> <ServerTag state={state} />
      </span>{" "}
      <code className="soft truncate">{address ?? "Not listening"}</code>
    </button>
  );
}
