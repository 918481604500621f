import { type ReactNode, useState } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { Select, TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { fieldError } from "../../lib/failure";
import { exactTime } from "../../lib/format";
import { useAction } from "../../lib/useAction";
import { wholeNumber } from "../../lib/wholeNumber";
import { changeTarget, local } from "../../state/queries";
import { SECONDS_IN, shiftInWords } from "./shift";

const UNITS = (["day", "hour", "minute"] as const).map((value) => ({ value, label: `${value}s` }));

interface ClockShiftProps {
  tenant: string;
  offsetSeconds: number;
}

export function ClockShift({ tenant, offsetSeconds }: ClockShiftProps): ReactNode {
  const [amount, setAmount] = useState("90");
  const [unit, setUnit] = useState<keyof typeof SECONDS_IN>("day");
  const shift = useAction(async (text: string) => {
    const seconds = wholeNumber("amount", text, 4) * SECONDS_IN[unit];
    await changeTarget(local(tenant), commands.setClock(tenant, seconds));
  });
  return (
    <form
      className="stack tight"
      aria-label="Clock"
      onSubmit={(event) => {
        event.preventDefault();
        shift.run(amount);
      }}
    >
      <div>
        <h2>Clock</h2>
        <p className="soft">
          See what happens when a token expires, without the wait. Only expiry follows this clock:
          JWTs and timestamps keep the real time.
        </p>
      </div>
      <div className="card stack tight">
        <p role="status">
          {offsetSeconds === 0
            ? "The clock shows the real time."
            : `The clock is ${shiftInWords(offsetSeconds)}, at ${exactTime(Date.now() + offsetSeconds * 1000)}.`}
        </p>
        <div className="row top clock-fields">
          <TextField
            label="Ahead by"
            hideLabel
            inputMode="numeric"
            value={amount}
            onChange={setAmount}
            error={fieldError(shift.failure, "amount")}
          />
          <Select label="Unit" hideLabel options={UNITS} value={unit} onChange={setUnit} />
          <Button type="submit">Set ahead</Button>
          <Button isDisabled={offsetSeconds === 0} onPress={() => shift.run("0")}>
            Back to real time
          </Button>
        </div>
      </div>
      <FailureNote failure={shift.failure} except={["amount"]} />
    </form>
  );
}
