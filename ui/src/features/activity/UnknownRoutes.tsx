import type { ReactNode } from "react";
import type { UnknownRoute } from "../../bindings";
import { Button } from "../../components/Button";
import { RelativeTime } from "../../components/RelativeTime";
import { count } from "../../lib/format";
import { showRouteDialog } from "../routes/actions";
import { routeTitle } from "../routes/routeTitle";

interface UnknownRoutesProps {
  tenant: string;
  routes: readonly UnknownRoute[];
}

const MOST_NAMED = 3;

/** The routes that a token called, and that no advice can cover. */
export function UnknownRoutes({ tenant, routes }: UnknownRoutesProps): ReactNode {
  return (
    <>
      <p className="text-warn">Only full access opens these, so the advice would refuse them.</p>
      <ul className="plain-list stack tight">
        {routes.map((route) => {
          const { method, path } = route;
          return (
            <li key={routeTitle(route)}>
              <p className="mono break">{routeTitle(route)}</p>
              <div className="row">
                <small className="grow">
                  {count(route.count, "call")}, <RelativeTime time={route.lastAt} />
                </small>
                <Button
                  isSmall
                  aria-label={`Set permission of ${routeTitle(route)}`}
                  onPress={() => showRouteDialog(tenant, { method, path, status: null })}
                >
                  Set permission…
                </Button>
              </div>
            </li>
          );
        })}
      </ul>
    </>
  );
}

/** The same warning, for the editor that applies the advice. */
export function unknownRoutesNote(routes: readonly UnknownRoute[]): string {
  const named = routes.slice(0, MOST_NAMED).map(routeTitle).join(", ");
  const rest = routes.length > MOST_NAMED ? ` and ${routes.length - MOST_NAMED} more` : "";
  return `It also called ${named}${rest}, whose permission is unknown. Without full access, those calls are refused here and may be on TGM.`;
}
