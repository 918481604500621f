import { X } from "lucide-react";
import type { ReactNode } from "react";
import { commands, type FaultLine } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { FailureNote } from "../../components/Note";
import { Tag } from "../../components/Tag";
import { formatNumber } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { changeTarget, local } from "../../state/queries";
import { FaultDialog } from "./FaultDialog";

interface FaultRulesProps {
  tenant: string;
  faults: readonly FaultLine[];
}

export function FaultRules({ tenant, faults }: FaultRulesProps): ReactNode {
  const remove = useAction(({ rule }: FaultLine) =>
    changeTarget(local(tenant), commands.removeFault(tenant, rule)),
  );
  return (
    <section className="stack tight" aria-label="Fault rules">
      <div className="row top">
        <div className="grow">
          <h2>Fault rules</h2>
          <p className="soft">
            See how an integration copes with a rate limit, an outage or a slow server. Rules apply
            to permitted calls on data routes, and the first that matches wins.
          </p>
        </div>
        <Button
          onPress={() => showDialog((close) => <FaultDialog tenant={tenant} onClose={close} />)}
        >
          New rule…
        </Button>
      </div>
      {faults.length === 0 && <p className="card soft">No rules. Calls are answered as usual.</p>}
      <ol className="plain-list stack tight">
        {faults.map((fault, position) => (
          <li key={position} className="card row">
            <b>{fault.selects}</b>
            <p className="grow sentence">{fault.effect}</p>
            <Tag tone="warn">
              {fault.rule.times ? `${formatNumber(fault.rule.times)} left` : "Until removed"}
            </Tag>
            <Button
              variant="quiet"
              isSmall
              icon={<X />}
              aria-label={`Remove rule ${position + 1}`}
              onPress={() => remove.run(fault)}
            />
          </li>
        ))}
      </ol>
      <FailureNote failure={remove.failure} />
    </section>
  );
}
