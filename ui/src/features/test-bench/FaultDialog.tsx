import { type ReactNode, useState } from "react";
import { type Action, commands } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { Dialog } from "../../components/Dialog";
import { Select, TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { optionalNumber, wholeNumber } from "../../lib/wholeNumber";
import { changeTarget, local } from "../../state/queries";
import { ACTIONS } from "../permissions/grants";
import { useRecordTotals } from "./queries";

const EFFECTS = [
  { value: "status", label: "Answer with an error" },
  { value: "drop", label: "Drop the connection" },
  { value: "delay", label: "Only delay" },
] as const;
const BLANK = { status: "429", retryAfterSeconds: "", delayMs: "", times: "" };
type NumberField = keyof typeof BLANK;

export function FaultDialog({
  tenant,
  onClose,
}: {
  tenant: string;
  onClose: () => void;
}): ReactNode {
  const resources = useRecordTotals(tenant).data ?? [];
  const [resource, setResource] = useState("");
  const [action, setAction] = useState<Action | "">("");
  const [effect, setEffect] = useState<(typeof EFFECTS)[number]["value"]>("status");
  const [numbers, setNumbers] = useState(BLANK);

  const add = useAction(async () => {
    const answers = effect === "status";
    const read = (field: NumberField): number | null => optionalNumber(field, numbers[field]);
    const rule = {
      resource: resource || null,
      action: action || null,
      status: answers ? wholeNumber("status", numbers.status, 3) : null,
      retryAfterSeconds: answers ? read("retryAfterSeconds") : null,
      delayMs: effect === "delay" ? wholeNumber("delayMs", numbers.delayMs) : read("delayMs"),
      drop: effect === "drop" || null,
      times: read("times"),
    };
    await changeTarget(local(tenant), commands.addFault(tenant, rule));
    onClose();
  });
  const numberField = (field: NumberField, label: string, placeholder?: string): ReactNode => (
    <TextField
      label={label}
      inputMode="numeric"
      placeholder={placeholder}
      value={numbers[field]}
      onChange={(text) => setNumbers({ ...numbers, [field]: text })}
      error={fieldError(add.failure, field)}
    />
  );

  return (
    <Dialog
      title={`New fault rule for ${tenant}`}
      onClose={onClose}
      onSubmit={add.run}
      footer={<SubmitFooter label="Add rule" isPending={add.isPending} onCancel={onClose} />}
    >
      <div className="field-pair">
        <Select
          label="Resource"
          options={[
            { value: "", label: "Any resource" },
            ...resources.map(({ resource, label }) => ({ value: resource, label })),
          ]}
          value={resource}
          onChange={setResource}
        />
        <Select
          label="Action"
          options={[
            { value: "", label: "Any action" },
            ...ACTIONS.map((value) => ({ value, label: value })),
          ]}
          value={action}
          onChange={setAction}
        />
      </div>
      <RadioGroup
        label="Effect"
        variant="segments"
        options={EFFECTS}
        value={effect}
        onChange={setEffect}
      />
      <div className="field-pair">
        {effect === "status" && numberField("status", "Status")}
        {effect === "status" && numberField("retryAfterSeconds", "Retry-After in seconds", "None")}
        {numberField("delayMs", "Delay in milliseconds", "None")}
        {numberField("times", "Number of requests", "Until removed")}
      </div>
      <FailureNote failure={add.failure} except={Object.keys(BLANK)} />
    </Dialog>
  );
}
