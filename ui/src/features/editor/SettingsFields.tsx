import type { ReactNode } from "react";
import type { DescriptionParts, Target, TokenDraft } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { Select, TextArea, TextField } from "../../components/Fields";
import { ExpiryField } from "./ExpiryField";

/** The fields that show their own errors. */
export const FIELDS = ["name", "description", "expiresAt"];

const ACCESS = [
  { value: "chosen", label: "Chosen permissions", hint: "Only what is ticked." },
  { value: "full", label: "Full access", hint: "Everything, even future resources." },
] as const;

const ENVIRONMENTS = [
  { value: "", label: "None (tgm_…)" },
  { value: "dev", label: "Development (tgm_dev_…)" },
  { value: "stg", label: "Staging (tgm_stg_…)" },
  { value: "prd", label: "Production (tgm_prd_…)" },
] as const;

interface SettingsFieldsProps {
  target: Target;
  draft: TokenDraft;
  description: DescriptionParts;
  isNew: boolean;
  errorOf: (field: string) => string | undefined;
  onChange: (change: Partial<TokenDraft>) => void;
  onDescribe: (change: Partial<DescriptionParts>) => void;
  onDateIncomplete: (isIncomplete: boolean) => void;
}

export function SettingsFields({
  target,
  draft,
  description,
  isNew,
  errorOf,
  onChange,
  onDescribe,
  onDateIncomplete,
}: SettingsFieldsProps): ReactNode {
  return (
    <>
      <TextField
        label="Name"
        autoFocus
        value={draft.name}
        onChange={(name) => onChange({ name })}
        error={errorOf("name")}
      />
      <TextArea
        label="Description"
        rows={2}
        placeholder="What uses it"
        value={description.text}
        onChange={(text) => onDescribe({ text })}
        error={errorOf("description")}
      />
      <TextField
        label="Owner"
        placeholder="The person or team that looks after it"
        title="It is kept as a line in the description, where your colleagues see it too."
        value={description.owner}
        onChange={(owner) => onDescribe({ owner })}
      />
      <ExpiryField
        target={target}
        value={draft.expiresAt}
        onChange={(expiresAt) => onChange({ expiresAt })}
        onIncomplete={onDateIncomplete}
        error={errorOf("expiresAt")}
      />
      <RadioGroup
        label="Access"
        variant="cards"
        options={ACCESS}
        value={draft.isFullAccess ? "full" : "chosen"}
        onChange={(access) => onChange({ isFullAccess: access === "full" })}
      />
      {isNew &&
        (target.kind === "local" ? (
          <Select
            label="Environment prefix"
            options={ENVIRONMENTS}
            value={draft.environment ?? ""}
            onChange={(environment) => onChange({ environment: environment || null })}
          />
        ) : (
          <small>A remote server chooses the token’s prefix itself.</small>
        ))}
    </>
  );
}
