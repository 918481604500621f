import { ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import type { Target } from "../../bindings";
import { Button } from "../../components/Button";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { useTargetInfo } from "../../state/targets";
import { exportAllDefinitions, exportExpiries, exportTokenList } from "./exports";
import { importDefinitions } from "./import";

export default function FileActions({
  target,
  isStopped,
}: {
  target: Target;
  isStopped: boolean;
}): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  return (
    <Menu
      trigger={
        <Button isDisabled={isStopped}>
          Import or export
          <ChevronDown />
        </Button>
      }
    >
      <MenuItem
        hint="JSON. You review each before it is created."
        isDisabled={isReadOnly}
        onAction={() => importDefinitions(target)}
      >
        Import definitions…
      </MenuItem>
      <MenuSeparator />
      <MenuItem
        hint="JSON. Settings of all but revoked tokens, and no values."
        onAction={() => exportAllDefinitions(target)}
      >
        Export definitions…
      </MenuItem>
      <MenuItem hint="CSV, for an access review." onAction={() => exportTokenList(target)}>
        Export the list…
      </MenuItem>
      <MenuItem
        hint="A calendar file, with alarms 30 and 7 days ahead."
        onAction={() => exportExpiries(target)}
      >
        Export expiries…
      </MenuItem>
    </Menu>
  );
}
