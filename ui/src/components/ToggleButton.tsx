import type { ReactNode } from "react";
import {
  ToggleButton as AriaToggleButton,
  type ToggleButtonProps,
} from "react-aria-components/ToggleButton";

export function ToggleButton(props: Omit<ToggleButtonProps, "className">): ReactNode {
  return <AriaToggleButton {...props} className="button" />;
}
