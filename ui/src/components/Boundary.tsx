import { Component, type ReactNode } from "react";
import { Failed } from "./States";

interface BoundaryState {
  crash: { error: unknown } | null;
}

/** Keeps a fault in its content from taking down the rest of the window. */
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
