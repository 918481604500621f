import { X } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import type { InventoryRow, Target, Token, TokenView } from "../../bindings";
import { Button } from "../../components/Button";
import { FailureNote } from "../../components/Note";
import { asFailure } from "../../lib/failure";
import { exactTime } from "../../lib/format";
import { selectToken } from "../../state/navigation";
import { useTokenDetails } from "../../state/tokenQueries";
import { TokenUse } from "../activity/TokenUse";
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
        {token.description && (
          <p className="soft details-description" title={token.description}>
            {token.description}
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
      <Facts token={token} />
      <section className="stack tight">
        <h3 className="caption">Permissions</h3>
        {details ? <Grants details={details} /> : <p className="soft break">{row.access}</p>}
        <FailureNote
          failure={failure}
          action={failure && <FailureRemedy target={target} failure={failure} />}
        />
      </section>
      {target.kind === "local" && <TokenUse tenant={target.tenant} token={token} />}
    </>
  );
}

function Facts({ token }: { token: Token }): ReactNode {
  return (
    <dl className="facts">
      <dt>Preview</dt>
      <dd>
        <code>{token.tokenPreview}</code>
      </dd>
      <dt>Created</dt>
      <dd>{token.createdAt ? exactTime(token.createdAt) : "Unknown"}</dd>
      <dt>Last used</dt>
      <dd>
        {token.lastUsedAt ? exactTime(token.lastUsedAt) : (token.unreadableLastUse ?? "Never")}
      </dd>
      <dt>{token.status === "EXPIRED" ? "Expired" : "Expires"}</dt>
      <dd>{token.expiresAt ? exactTime(token.expiresAt) : (token.unreadableExpiry ?? "Never")}</dd>
    </dl>
  );
}

function Grants({ details }: { details: TokenView }): ReactNode {
  const { token, grants } = details;
  if (token.isFullAccess) return <p>Full access: everything, including resources added later.</p>;
  if (grants.length === 0)
    return (
      <p className="soft">
        {token.permissions ? "None. Every call is refused." : "The server did not list them."}
      </p>
    );
  return (
    <dl className="facts">
      {grants.map(({ label, actions }) => (
        <Fragment key={label + actions}>
          <dt>{label}</dt>
          <dd className="sentence">{actions}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
