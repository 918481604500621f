import type { InventoryRow } from "../bindings";

export const FILTERS = {
  all: { label: "All", keeps: () => true },
  active: { label: "Active", keeps: (row) => row.token.status === "ACTIVE" },
  attention: { label: "Needs attention", keeps: (row) => row.standing.concerns.length > 0 },
  unowned: {
    label: "No owner",
    keeps: (row) => row.token.status === "ACTIVE" && row.owner === null && row.details === "read",
  },
  expired: { label: "Expired", keeps: (row) => row.token.status === "EXPIRED" },
  revoked: { label: "Revoked", keeps: (row) => row.token.status === "REVOKED" },
} satisfies Record<string, { label: string; keeps: (row: InventoryRow) => boolean }>;

export type Filter = keyof typeof FILTERS;

const SORT_KEYS = {
  name: (row) => row.token.name,
  status: (row) => row.standing.label,
  owner: (row) => row.owner ?? "",
  access: (row) => row.access,
  lastUsed: ({ token }) =>
    token.lastUsedAt ? Date.parse(token.lastUsedAt) : Number.MIN_SAFE_INTEGER,
  expires: ({ token }) => (token.expiresAt ? Date.parse(token.expiresAt) : Number.MAX_SAFE_INTEGER),
} satisfies Record<string, (row: InventoryRow) => string | number>;

export interface Sort {
  by: keyof typeof SORT_KEYS;
  direction: "ascending" | "descending";
}

const collator = new Intl.Collator("en", { numeric: true });

/** "Never" counts as the oldest use and the latest expiry. */
export function sortRows(rows: readonly InventoryRow[], { by, direction }: Sort): InventoryRow[] {
  const sign = direction === "ascending" ? 1 : -1;
  return rows
    .map((row) => ({ row, key: SORT_KEYS[by](row) }))
    .sort(
      ({ key: a }, { key: b }) =>
        sign *
        (typeof a === "string" && typeof b === "string"
          ? collator.compare(a, b)
          : Number(a) - Number(b)),
    )
    .map(({ row }) => row);
}

/** The rows that hold every word of the search. */
export function searchRows(rows: readonly InventoryRow[], search: string): readonly InventoryRow[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return words.reduce((found, word) => found.filter((row) => row.searchText.includes(word)), rows);
}

/** Each finding that some of the rows have, and how many have it. */
export function countFindings(rows: readonly InventoryRow[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { standing } of rows)
    for (const { label } of standing.concerns) counts.set(label, (counts.get(label) ?? 0) + 1);
  return new Map([...counts].sort(([a], [b]) => collator.compare(a, b)));
}
