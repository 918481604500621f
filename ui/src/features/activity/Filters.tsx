import { memo, type ReactNode } from "react";
import type { InventoryRow, TokenId } from "../../bindings";
import { Select } from "../../components/Fields";
import { changeView, OUTCOMES, PERIODS, type View } from "./view";

interface FiltersProps {
  view: View;
  tokens: readonly InventoryRow[] | undefined;
}

function optionsOf<Key extends string>(
  choices: Record<Key, { label: string }>,
): { value: Key; label: string }[] {
  return (Object.keys(choices) as Key[]).map((value) => ({ value, label: choices[value].label }));
}

/** Tokens that share a name are told apart by their previews. */
function tokenOptions(
  rows: readonly InventoryRow[],
  chosen: TokenId | null,
): { value: string; label: string }[] {
  const uses = new Map<string, number>();
  for (const { token } of rows) uses.set(token.name, (uses.get(token.name) ?? 0) + 1);
  const options = rows.map(({ token: { id, name, tokenPreview } }) => ({
    value: id,
    label: uses.get(name) === 1 ? name : `${name} (${tokenPreview})`,
  }));
  if (chosen && !rows.some(({ token }) => token.id === chosen)) {
    options.push({ value: chosen, label: "Deleted token" });
  }
  return [{ value: "", label: "Any token" }, ...options];
}

/** Memoised, because the tab redraws each second and there may be thousands of tokens. */
export const Filters = memo(function Filters({ view, tokens = [] }: FiltersProps): ReactNode {
  const { tenant } = view;
  return (
    <>
      <Select
        label="Token"
        hideLabel
        options={tokenOptions(tokens, view.tokenId)}
        value={view.tokenId ?? ""}
        onChange={(id) => changeView(tenant, { tokenId: id || null })}
      />
      <Select
        label="Outcome"
        hideLabel
        options={optionsOf(OUTCOMES)}
        value={view.outcome}
        onChange={(outcome) => changeView(tenant, { outcome })}
      />
      <Select
        label="Period"
        hideLabel
        options={optionsOf(PERIODS)}
        value={view.period}
        onChange={(period) => changeView(tenant, { period })}
      />
    </>
  );
});
