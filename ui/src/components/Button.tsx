import type { ReactNode, Ref } from "react";
import {
  Button as AriaButton,
  type ButtonProps as AriaButtonProps,
} from "react-aria-components/Button";

interface ButtonProps extends Omit<AriaButtonProps, "children" | "className"> {
  /** `danger` leads to a confirmation; `destructive` is the button that confirms. */
  variant?: "plain" | "primary" | "danger" | "destructive" | "quiet" | "link";
  isSmall?: boolean;
  /** With no children, give an `aria-label`. */
  icon?: ReactNode;
  children?: ReactNode;
  ref?: Ref<HTMLButtonElement>;
}

export function Button({
  variant = "plain",
  isSmall,
  isPending,
  icon,
  children,
  ...props
}: ButtonProps): ReactNode {
  const classes = ["button", variant, isSmall && "small", children === undefined && "icon"];
  // React Aria's own pending state leaves a nameless image in the page once the button is gone.
  const pending =
    isPending && ({ "aria-disabled": true, type: "button", onPress: undefined } as const);
  return (
    <AriaButton {...props} {...pending} className={classes.filter(Boolean).join(" ")}>
      {isPending ? <span className="spinner" /> : icon}
      {children}
    </AriaButton>
  );
}
