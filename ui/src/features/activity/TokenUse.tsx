import type { ReactNode } from "react";
import type { Token } from "../../bindings";
import { Button } from "../../components/Button";
import { FailureNote, Note } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { count } from "../../lib/format";
import { showTab } from "../../state/navigation";
import { basisOf } from "./basis";
import { Chart } from "./Chart";
import { useAdvice, useChart } from "./queries";
import { changeView } from "./view";

/** The part of a local token's details that charts its calls and lists its unused permissions. */
export function TokenUse({ tenant, token }: { tenant: string; token: Token }): ReactNode {
  const chart = useChart(tenant, token.id, null, true);
  const advice = useAdvice(tenant, token.id).data;
  const isUnused = chart.data?.buckets.every((b) => b.allowed + b.refused + b.failed === 0);

  function showActivity(): void {
    changeView(tenant, { tokenId: token.id, outcome: "any", period: "all" });
    showTab("activity");
  }
  return (
    <section className="stack tight" aria-label="Calls">
      <div className="row">
        <h3 className="caption grow">Calls</h3>
        <Button variant="link" onPress={showActivity}>
          See activity
        </Button>
      </div>
      {isUnused && <p className="soft">None yet.</p>}
      {isUnused === false && <Chart histogram={chart.data} />}
      <FailureNote failure={chart.error && asFailure(chart.error)} />
      {token.status !== "REVOKED" && advice?.used[0] && advice.unused[0] && (
        <Note tone="info">
          <b>Granted, never used</b>
          {advice.unused.map(({ label, actions }) => (
            <p key={label}>{`${label}: ${actions}`}</p>
          ))}
          {advice.unknownRoutes.length > 0 && (
            <p>
              It also called {count(advice.unknownRoutes.length, "route")} that only full access
              opens.
            </p>
          )}
          <p className="soft">From {basisOf(advice)}.</p>
          <Button variant="link" onPress={showActivity}>
            See the least it needs
          </Button>
        </Note>
      )}
    </section>
  );
}
