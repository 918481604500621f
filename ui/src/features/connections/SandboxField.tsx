import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import {
  type Connection,
  type ConnectionSettings,
  commands,
  type NetworkEdit,
  type Sandbox,
} from "../../bindings";
import { Button } from "../../components/Button";
import { type FieldProps, TextField } from "../../components/Fields";
import { Menu, MenuItem } from "../../components/Menu";

/**
 * The sandboxes of the server and client in `settings`, and a way to ask for them. A saved
 * connection's are asked for at once. An address is never called while it is being typed.
 */
export function useSandboxes(
  connection: Connection | undefined,
  settings: ConnectionSettings,
): [Sandbox[], (network: NetworkEdit | null) => void] {
  const [found, setFound] = useState<ReadonlyMap<string, Sandbox[]>>(new Map());
  const server = `${settings.baseUrl}\n${settings.clientId}`;
  function ask(network: NetworkEdit | null): void {
    commands.sandboxes(connection?.id ?? null, settings, network).then(
      (sandboxes) => setFound((known) => new Map(known).set(server, sandboxes)),
      // A server need not have the route, and the name can be typed.
      () => undefined,
    );
  }
  const askSaved = useEffectEvent(() => connection && ask(null));
  useEffect(() => void askSaved(), []);
  return [found.get(server) ?? [], ask];
}

interface SandboxFieldProps extends Pick<FieldProps, "error"> {
  sandboxes: Sandbox[];
  value: string;
  onChange: (slug: string) => void;
}

/** A sandbox's slug, typed or chosen. */
export function SandboxField({ sandboxes, ...field }: SandboxFieldProps): ReactNode {
  return (
    <div className={sandboxes.length > 0 ? "file-field" : undefined}>
      <TextField label="Sandbox" placeholder="Optional" hint="Sent as X-Tenant-ID." {...field} />
      {sandboxes.length > 0 && (
        <Menu trigger={<Button aria-label="Choose a sandbox">Choose</Button>}>
          {sandboxes.map(({ slug, name }) => (
            <MenuItem key={slug} hint={name} onAction={() => field.onChange(slug)}>
              {slug}
            </MenuItem>
          ))}
        </Menu>
      )}
    </div>
  );
}
