import { Component, type ReactNode, Suspense } from "react";
import { Failed, Loading } from "./States";

interface BoundaryState {
  crash: { error: unknown } | null;
}

/** Waits for lazy content, and keeps a fault in it from taking down the rest of the window. */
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
    return <Suspense fallback={<Loading label="Loading" />}>{this.props.children}</Suspense>;
  }
}
