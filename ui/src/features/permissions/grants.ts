import type { Action, MatrixRow, Permission } from "../../bindings";
import { count } from "../../lib/format";

const FLAGS = {
  create: "canCreate",
  read: "canRead",
  update: "canUpdate",
  delete: "canDelete",
  publish: "canPublish",
} as const satisfies Record<Action, keyof Permission>;

export const ACTIONS = Object.keys(FLAGS) as Action[];

/** A block of the matrix: one cell, a row, a column or all of it. */
export interface Cells {
  resourceNames: readonly string[];
  actions: readonly Action[];
}

export function isGranted(
  permissions: readonly Permission[],
  resourceName: string,
  action: Action,
): boolean {
  return permissions.some(
    (permission) => permission.resourceName === resourceName && permission[FLAGS[action]],
  );
}

export function tickOf(
  permissions: readonly Permission[],
  { resourceNames, actions }: Cells,
): boolean | "mixed" {
  const ticks = resourceNames.flatMap((name) =>
    actions.map((action) => isGranted(permissions, name, action)),
  );
  return ticks.includes(true) && (ticks.includes(false) ? "mixed" : true);
}

/**
 * Turns cells on or off. Existing entries keep their order and spelling; empty ones are dropped.
 */
export function setCells(
  permissions: readonly Permission[],
  { resourceNames, actions }: Cells,
  isOn: boolean,
): Permission[] {
  const flags = Object.fromEntries(actions.map((action) => [FLAGS[action], isOn]));
  const missing = resourceNames.filter(
    (name) => !permissions.some((permission) => permission.resourceName === name),
  );
  return [...permissions, ...missing.map(noAccessTo)]
    .map((permission) =>
      resourceNames.includes(permission.resourceName) ? { ...permission, ...flags } : permission,
    )
    .filter((permission) => countActions(permission) > 0);
}

export function grantedNames(permissions: readonly Permission[]): string[] {
  return permissions
    .filter((permission) => countActions(permission) > 0)
    .map((permission) => permission.resourceName);
}

/** "7 permissions on 4 resources" */
export function summarise(permissions: readonly Permission[]): string {
  const cells = permissions.reduce((sum, permission) => sum + countActions(permission), 0);
  return cells === 0
    ? "No permissions"
    : `${count(cells, "permission")} on ${count(grantedNames(permissions).length, "resource")}`;
}

export function matchesFilter(row: MatrixRow, filter: string): boolean {
  const text = `${row.label} ${row.name} ${row.resourceName} ${row.group}`.toLowerCase();
  return filter
    .toLowerCase()
    .split(/[\s_-]+/)
    .every((word) => text.includes(word));
}

function countActions(permission: Permission): number {
  return ACTIONS.filter((action) => permission[FLAGS[action]]).length;
}

function noAccessTo(resourceName: string): Permission {
  return {
    resourceName,
    canCreate: false,
    canRead: false,
    canUpdate: false,
    canDelete: false,
    canPublish: false,
  };
}
