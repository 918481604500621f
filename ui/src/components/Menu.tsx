import type { ReactNode } from "react";
import {
  Menu as AriaMenu,
  MenuItem as AriaMenuItem,
  MenuTrigger,
} from "react-aria-components/Menu";
import { Popover } from "react-aria-components/Popover";
import { Separator } from "react-aria-components/Separator";
import { Text } from "react-aria-components/Text";

/** `trigger` is a `Button`, which also names the menu. */
export function Menu({
  trigger,
  children,
}: {
  trigger: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <MenuTrigger>
      {trigger}
      <Popover placement="bottom end" offset={4} className="popover">
        <AriaMenu className="menu">{children}</AriaMenu>
      </Popover>
    </MenuTrigger>
  );
}

interface MenuItemProps {
  onAction: () => void;
  hint?: string;
  isDanger?: boolean;
  isDisabled?: boolean;
  children: string;
}

export function MenuItem({ hint, isDanger, children, ...props }: MenuItemProps): ReactNode {
  return (
    <AriaMenuItem
      {...props}
      textValue={children}
      className={isDanger ? "menu-item text-bad" : "menu-item"}
    >
      <Text slot="label">{children}</Text>
      {hint && (
        <Text slot="description" elementType="small">
          {hint}
        </Text>
      )}
    </AriaMenuItem>
  );
}

export function MenuSeparator(): ReactNode {
  return <Separator className="menu-separator" />;
}
