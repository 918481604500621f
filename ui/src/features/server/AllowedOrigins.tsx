import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { commands } from "../../bindings";
import { Button } from "../../components/Button";
import { TextField } from "../../components/Fields";
import { toast } from "../../components/toast";
import { useAction } from "../../lib/useAction";

/** The web pages that may call the local server. */
export function AllowedOrigins(): ReactNode {
  const origins = useQuery({ queryKey: ["allowedOrigins"], queryFn: commands.allowedOrigins });
  const [typed, setTyped] = useState<string | null>(null);
  const saved = origins.data?.join(", ") ?? "";
  const save = useAction(async (text: string) => {
    await commands.setAllowedOrigins(text);
    await origins.refetch();
    setTyped(null);
    toast("Allowed origins saved");
  });
  const isChanged = typed !== null && typed !== saved;
  return (
    <form
      className="row top"
      onSubmit={(event) => {
        event.preventDefault();
        if (isChanged) void save.run(typed);
      }}
    >
      <div className="grow">
        <TextField
          label="Allowed origins"
          hint="Web pages that may call the server (CORS), such as http://localhost:5173. Put commas between several."
          value={typed ?? saved}
          onChange={(text) => {
            setTyped(text);
            save.reset();
          }}
          error={save.failure?.message}
        />
      </div>
      <div className="row beside-field">
        <Button type="submit" isDisabled={!isChanged} isPending={save.isPending}>
          Save origins
        </Button>
      </div>
    </form>
  );
}
