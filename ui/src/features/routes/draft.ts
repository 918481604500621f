import type { Action, Failure, RouteForm, RouteName } from "../../bindings";
import { wholeNumber } from "../../lib/wholeNumber";

/** The route form as it is typed. An empty choice has not been made. */
export interface RouteDraft {
  method: string;
  path: string;
  resource: string;
  action: Action | "";
  answer: "fixed" | "records" | "recordings";
  records: string;
  status: string;
  body: string;
}

const USUAL_STATUS = 200;

/** Where a new route starts. With a null status, it is only there for its permission. */
export type RouteStart = RouteName & { status?: number | null };

export function newDraft(start: RouteStart = { method: "GET", path: "" }): RouteDraft {
  return draftOf({ status: USUAL_STATUS, ...start, needs: null, records: null, body: "" });
}

export function draftOf({ method, path, needs, records, status, body }: RouteForm): RouteDraft {
  return {
    method,
    path,
    resource: needs?.resource ?? "",
    action: needs?.action ?? "",
    answer: records !== null ? "records" : status === null ? "recordings" : "fixed",
    records: records ?? "",
    status: String(status ?? USUAL_STATUS),
    body,
  };
}

/** Throws a failure to show beside a field that is unfinished. */
export function formOf(draft: RouteDraft): RouteForm {
  const { method, path, resource, action, answer, records, body } = draft;
  const needs = resource ? { resource, action: action || unchosen("action", "an action") } : null;
  return {
    method,
    path,
    needs,
    records: answer === "records" ? records || unchosen("records", "a resource") : null,
    status: answer === "fixed" ? wholeNumber("status", draft.status, 3) : null,
    body,
  };
}

function unchosen(field: string, what: string): never {
  throw { kind: "invalid", message: `Choose ${what}`, field } satisfies Failure;
}
