import type { RouteName } from "../../bindings";

/** "POST /iot/readings" */
export function routeTitle({ method, path }: RouteName): string {
  return `${method} ${path}`;
}
