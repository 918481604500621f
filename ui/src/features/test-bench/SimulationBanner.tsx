import type { ReactNode } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Note } from "../../components/Note";
import { toastFailure } from "../../components/toast";
import { count } from "../../lib/format";
import { changeTarget, local } from "../../state/queries";
import { useSimulation } from "../../state/simulation";
import { shiftInWords } from "./shift";

/** A banner above a tenant's tabs, shown while its clock is shifted or a fault rule is active. */
export function SimulationBanner({ tenant }: { tenant: string }): ReactNode {
  const { data, isError } = useSimulation(local(tenant));
  if (!data || isError) return null;
  const { faults, offsetSeconds } = data;
  const sentences = [
    faults.length > 0 && `${count(faults.length, "fault rule is", "fault rules are")} on.`,
    offsetSeconds !== 0 && `Tokens expire by a clock ${shiftInWords(offsetSeconds)}.`,
  ].filter(Boolean);
  if (sentences.length === 0) return null;
  const stop = (): Promise<unknown> =>
    changeTarget(local(tenant), commands.stopSimulation(tenant)).catch(toastFailure);
  return (
    <Note
      tone="warn"
      role="status"
      isBanner
      action={
        <Button isSmall onPress={stop}>
          Turn off
        </Button>
      }
    >
      <b>Test bench:</b> <span>{sentences.join(" ")}</span>
    </Note>
  );
}
