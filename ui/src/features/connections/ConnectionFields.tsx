import { type ReactNode, useState } from "react";
import type { ConnectionSettings, Failure, Sandbox, Stage } from "../../bindings";
import { Checkbox, RadioGroup, Switch } from "../../components/Choices";
import { TextField } from "../../components/Fields";
import { fieldError } from "../../lib/failure";
import { FileField } from "./FileField";
import { SandboxField } from "./SandboxField";

type TextName = "name" | "baseUrl" | "clientId" | "sandbox" | "caFile" | "loginPath";

export interface BoundText {
  value: string;
  error: string | undefined;
  onChange: (value: string) => void;
}

/** The fields that show their own error. */
export const FIELDS = [
  "name",
  "baseUrl",
  "allowPlainHttp",
  "clientId",
  "sandbox",
  "caFile",
  "loginPath",
];

const STAGES: Stage[] = ["Production", "Staging", "Development"];

interface ConnectionFieldsProps {
  settings: ConnectionSettings;
  sandboxes: Sandbox[];
  failure: Failure | null;
  onChange: (change: Partial<ConnectionSettings>) => void;
  /** The fields for the company's network. */
  children: ReactNode;
}

export function ConnectionFields({
  settings,
  sandboxes,
  failure,
  onChange,
  children,
}: ConnectionFieldsProps): ReactNode {
  const httpError = fieldError(failure, "allowPlainHttp");
  // Rust decides which URLs need the plain-http consent. Once it has asked, keep the checkbox.
  const [offersHttp, setOffersHttp] = useState(settings.allowPlainHttp);
  if (httpError && !offersHttp) setOffersHttp(true);

  function text(name: TextName): BoundText {
    return {
      value: settings[name],
      error: fieldError(failure, name),
      onChange: (value) => onChange({ [name]: value }),
    };
  }

  return (
    <div className="connection-fields">
      <TextField label="Name" placeholder="Acme" autoFocus {...text("name")} />
      <RadioGroup
        label="Environment"
        variant="segments"
        value={settings.environment}
        options={STAGES.map((stage) => ({ value: stage, label: stage }))}
        onChange={(environment) => onChange({ environment })}
      />
      <div className="whole stack tight">
        <TextField
          label="Base URL"
          placeholder="https://tgm.example.com"
          {...text("baseUrl")}
          // Clear the plain-http consent when the URL changes.
          onChange={(baseUrl) => onChange({ baseUrl, allowPlainHttp: false })}
        />
        {offersHttp && (
          <Checkbox
            label="Allow plain http"
            hint="Your sign-in and every new token will cross the network unencrypted."
            error={httpError}
            checked={settings.allowPlainHttp}
            onChange={(allowPlainHttp) => onChange({ allowPlainHttp })}
          />
        )}
      </div>
      <TextField
        label="Client id"
        placeholder="Optional"
        hint="Not needed with a subdomain or a single tenant."
        {...text("clientId")}
      />
      <SandboxField sandboxes={sandboxes} {...text("sandbox")} />
      <FileField
        label="CA file"
        action="Choose a CA file"
        placeholder="Optional"
        {...text("caFile")}
      />
      <TextField label="Login path" placeholder="/api/auth/local" {...text("loginPath")} />
      {children}
      <div className="whole">
        <Switch
          label="Read-only"
          hint="Look at tokens with no risk of changing one."
          checked={settings.isReadOnly}
          onChange={(isReadOnly) => onChange({ isReadOnly })}
        />
      </div>
    </div>
  );
}
