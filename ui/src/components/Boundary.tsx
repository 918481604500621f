import { Component, type ReactNode } from "react";
import { Failed } from "./States";

interface BoundaryState {
  crash: { error: unknown } | null;
}

/** Catches a render error in its children, so that the rest of the window keeps working. */
export class Boundary extends Component<{ children: ReactNode }, BoundaryState> {
  state: BoundaryState = { crash: null };

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { crash: { error } };
  }

  render(): ReactNode {
    const { crash } = this.state;
    if (crash)
      return (
        <Failed
          title="This could not be shown"
          error={crash.error}
          onRetry={() => this.setState({ crash: null })}
        />
      );
    return this.props.children;
  }
}
