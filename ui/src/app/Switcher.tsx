import { Search } from "lucide-react";
import type { ReactNode } from "react";
import { Autocomplete, useFilter } from "react-aria-components/Autocomplete";
import { Input } from "react-aria-components/Input";
import { Menu, MenuItem } from "react-aria-components/Menu";
import { TextField } from "react-aria-components/TextField";
import { Dialog } from "../components/Dialog";
import { Tag } from "../components/Tag";
import { goTo } from "../state/navigation";
import { useTargets } from "../state/targets";

export default function Switcher({ onClose }: { onClose: () => void }): ReactNode {
  const targets = useTargets();
  const { contains } = useFilter({ sensitivity: "base" });
  return (
    <Dialog title="Switch to" onClose={onClose}>
      <Autocomplete filter={contains}>
        <TextField aria-label="Tenant or connection" autoFocus className="adorned search">
          <Search />
          <Input className="input" placeholder="Tenant or connection" />
        </TextField>
        <Menu
          aria-label="Tenants and connections"
          className="switcher"
          renderEmptyState={() => <p className="menu-item soft">Nothing has that name.</p>}
        >
          {targets.map(({ target, key, name, label, tone }) => (
            <MenuItem
              key={key}
              id={key}
              textValue={`${name} ${label}`}
              className="menu-item"
              onAction={() => {
                onClose();
                void goTo(target);
              }}
            >
              <span className="row">
                <span className="grow truncate">{name}</span> <Tag tone={tone}>{label}</Tag>
              </span>
            </MenuItem>
          ))}
        </Menu>
      </Autocomplete>
    </Dialog>
  );
}
