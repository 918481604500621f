import type { Action, Failure, RouteForm, RouteName } from "../../bindings";
import { wholeNumber } from "../../lib/wholeNumber";

/** The route form as it is typed. An empty choice has not been made. */
export interface RouteDraft {
  method: string;
  path: string;
  resource: string;
  action: Action | "";
  answer: "fixed" | "records";
  records: string;
  status: string;
  body: string;
}

const USUAL_STATUS = 200;

/** Where a new route starts. */
export type RouteStart = RouteName & { status?: number };

export function newDraft(start: RouteStart = { method: "GET", path: "" }): RouteDraft {
  return draftOf({ status: USUAL_STATUS, ...start, needs: null, records: null, body: "" });
}

export function draftOf({ method, path, needs, records, status, body }: RouteForm): RouteDraft {
  return {
    method,
    path,
    resource: needs?.resource ?? "",
    action: needs?.action ?? "",
    answer: records === null ? "fixed" : "records",
    records: records ?? "",
    status: String(status),
    body,
  };
}

/** Throws a failure to show beside a field that is unfinished. */
export function formOf(draft: RouteDraft): RouteForm {
  const { method, path, resource, action, records, body } = draft;
  const needs = resource ? { resource, action: action || unchosen("action", "an action") } : null;
  const answer =
    draft.answer === "fixed"
      ? { records: null, status: wholeNumber("status", draft.status, 3), body }
      : { records: records || unchosen("records", "a resource"), status: USUAL_STATUS, body: "" };
  return { method, path, needs, ...answer };
}

function unchosen(field: string, what: string): never {
  throw { kind: "invalid", message: `Choose ${what}`, field } satisfies Failure;
}
