import { ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import type { Permission } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { Menu, MenuItem, MenuSeparator } from "../../components/Menu";
import { grantedNames, summarise } from "./grants";
import { ManageTemplatesDialog, SaveTemplateDialog } from "./TemplateDialogs";
import { useTemplates } from "./templates";

interface TemplatesMenuProps {
  resourceNames: string[];
  permissions: Permission[];
  onApply: (permissions: Permission[]) => void;
}

export function TemplatesMenu({
  resourceNames,
  permissions,
  onApply,
}: TemplatesMenuProps): ReactNode {
  const { builtIn, saved } = useTemplates(resourceNames);
  return (
    <Menu
      trigger={
        <Button>
          Templates <ChevronDown />
        </Button>
      }
    >
      {[...builtIn, ...saved].map((template) => (
        <MenuItem
          key={template.name}
          hint={summarise(template.permissions)}
          onAction={() => onApply(template.permissions)}
        >
          {template.name}
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem
        isDisabled={grantedNames(permissions).length === 0}
        onAction={() =>
          showDialog((close) => <SaveTemplateDialog permissions={permissions} onClose={close} />)
        }
      >
        Save as a template…
      </MenuItem>
      {saved.length > 0 && (
        <MenuItem
          onAction={() =>
            showDialog((close) => (
              <ManageTemplatesDialog resourceNames={resourceNames} onClose={close} />
            ))
          }
        >
          Manage templates…
        </MenuItem>
      )}
    </Menu>
  );
}
