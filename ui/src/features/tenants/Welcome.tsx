import { KeyRound } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "../../components/Button";
import { TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { showConnectionDialog } from "../connections/actions";
import { ServerElsewhere } from "../server/ServerNotices";
import { createTenant, TENANT_ID_HINT } from "./createTenant";

export default function Welcome(): ReactNode {
  const [id, setId] = useState("acme-corp");
  const create = useAction(createTenant);
  return (
    <>
      <ServerElsewhere />
      <div className="state welcome">
        <div className="state-icon tone-info">
          <KeyRound />
        </div>
        <h1>Welcome to TGM Tokens</h1>
        <p className="soft">
          Start with a tenant on this computer. It has its own tokens and data, and answers like a
          TGM server, with no network.
        </p>
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            void create.run(id);
          }}
        >
          <TextField
            label="Tenant id"
            hint={TENANT_ID_HINT}
            value={id}
            onChange={setId}
            error={fieldError(create.failure, "id")}
          />
          <FailureNote failure={create.failure} except={["id"]} />
          <Button type="submit" variant="primary" autoFocus isPending={create.isPending}>
            Create tenant
          </Button>
        </form>
        <Button variant="link" onPress={() => showConnectionDialog()}>
          Or connect to a TGM server
        </Button>
      </div>
    </>
  );
}
