import { X } from "lucide-react";
import type { ReactNode } from "react";
import type { InventoryRow, Target } from "../../bindings";
import { Button } from "../../components/Button";
import { FailureNote } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { changeHistoryView, WHOLE_HISTORY } from "../../state/historyView";
import { selectToken, showTab } from "../../state/navigation";
import { useTokenDetails } from "../../state/tokenQueries";
import { TokenUse } from "../activity/TokenUse";
import { Facts, Grants } from "../inventory/Facts";
import { Owner } from "../inventory/Owner";
import { FailureRemedy } from "../remedy/FailureRemedy";
import { Succession } from "../rotation/Succession";
import { StatusTag } from "./cells";
import { Findings } from "./Findings";
import { TokenActions } from "./TokenActions";

/** A token's details. It shows the list row's data until the full details arrive. */
export default function DetailsPanel({
  target,
  row,
}: {
  target: Target;
  row: InventoryRow;
}): ReactNode {
  const { data: details, error } = useTokenDetails(target, row);
  const { token, standing } = details ?? row;
  const failure = error && !details ? asFailure(error) : null;
  const description = details ? details.description.text : !row.owner && token.description;
  const owned: InventoryRow = details
    ? { ...row, owner: details.description.owner || null, details: "read" }
    : row;

  function showHistory(): void {
    changeHistoryView({ ...WHOLE_HISTORY, token });
    showTab("history");
  }

  return (
    <>
      <div className="stack tight">
        <div className="row top">
          <h2 className="grow details-name" title={token.name}>
            {token.name}
          </h2>
          <div className="row details-status">
            <StatusTag token={token} standing={standing} />
            <Button
              variant="quiet"
              isSmall
              icon={<X />}
              aria-label="Close details"
              onPress={() => selectToken(null)}
            />
          </div>
        </div>
        {description && (
          <p className="soft details-description" title={description}>
            {description}
          </p>
        )}
      </div>
      <TokenActions
        target={target}
        token={token}
        allowed={standing.allowed}
        draft={details?.draft ?? null}
      />
      <Findings target={target} token={token} concerns={standing.concerns} />
      <Succession target={target} token={token} standing={standing} />
      <Facts token={token} owner={<Owner row={owned} />} />
      <section className="stack tight">
        <h3 className="caption">Permissions</h3>
        {details ? (
          <Grants token={token} grants={details.grants} />
        ) : (
          <p className="soft break">{row.access}</p>
        )}
        <FailureNote
          failure={failure}
          action={failure && <FailureRemedy target={target} failure={failure} />}
        />
      </section>
      {target.kind === "local" ? (
        <TokenUse tenant={target.tenant} token={token} />
      ) : (
        <p>
          <Button variant="link" onPress={showHistory}>
            See its history
          </Button>
        </p>
      )}
    </>
  );
}
