import type { ReactNode } from "react";
import type {
  Failure,
  NetworkEdit,
  NetworkSettings,
  ProxyKind,
  SavedNetwork,
} from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { TextField } from "../../components/Fields";
import { fieldError } from "../../lib/failure";
import type { BoundText } from "./ConnectionFields";
import { FileField } from "./FileField";

type TextName = Exclude<keyof NetworkSettings, "proxy">;
type PasswordName = "proxyPassword" | "certificatePassword";

/** The fields that show their own error. */
export const NETWORK_FIELDS = [
  "proxyAddress",
  "proxyUser",
  "proxyPassword",
  "certificateFile",
  "keyFile",
  "certificatePassword",
];

const PROXY_KINDS: { value: ProxyKind; label: string }[] = [
  { value: "system", label: "System" },
  { value: "none", label: "None" },
  { value: "address", label: "Address" },
];

interface NetworkFieldsProps {
  saved: SavedNetwork;
  edit: NetworkEdit;
  failure: Failure | null;
  onChange: (change: (current: NetworkEdit) => NetworkEdit) => void;
}

export function NetworkFields({ saved, edit, failure, onChange }: NetworkFieldsProps): ReactNode {
  const { settings } = edit;
  const areAsSaved = (...names: TextName[]): boolean =>
    names.every((name) => settings[name] === saved.settings[name]);

  function set(change: Partial<NetworkSettings>): void {
    onChange((current) => ({ ...current, settings: { ...current.settings, ...change } }));
  }

  function text(name: TextName): BoundText {
    return {
      value: settings[name],
      error: fieldError(failure, name),
      onChange: (value) => set({ [name]: value }),
    };
  }

  function password(name: PasswordName, label: string, isSaved: boolean): ReactNode {
    return (
      <TextField
        label={label}
        type="password"
        placeholder={isSaved ? "Saved. Type to replace it" : "Optional"}
        hint="Kept in the system keyring."
        value={edit[name] ?? ""}
        error={fieldError(failure, name)}
        onChange={(value) => onChange((current) => ({ ...current, [name]: value || null }))}
      />
    );
  }

  return (
    <>
      <RadioGroup
        label="Proxy"
        variant="segments"
        value={settings.proxy}
        options={PROXY_KINDS}
        onChange={(proxy) => set({ proxy })}
      />
      {settings.proxy === "address" && (
        <>
          <TextField
            label="Proxy address"
            placeholder="proxy:8080 or socks5://jump:1080"
            {...text("proxyAddress")}
          />
          <TextField label="Proxy user name" placeholder="Optional" {...text("proxyUser")} />
          {password(
            "proxyPassword",
            "Proxy password",
            saved.hasProxyPassword && areAsSaved("proxyAddress", "proxyUser"),
          )}
        </>
      )}
      <FileField
        label="Client certificate"
        action="Choose a client certificate"
        placeholder="Optional: .pfx, .p12 or PEM"
        {...text("certificateFile")}
      />
      {(settings.certificateFile || settings.keyFile) && (
        <>
          <FileField
            label="Key file"
            action="Choose a key file"
            placeholder="If the certificate lacks its key"
            {...text("keyFile")}
          />
          {password(
            "certificatePassword",
            "Certificate password",
            saved.hasCertificatePassword && areAsSaved("certificateFile", "keyFile"),
          )}
        </>
      )}
    </>
  );
}
