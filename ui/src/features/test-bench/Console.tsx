import { Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type ConsoleRequest, type ConsoleView, commands } from "../../bindings";
import { Button } from "../../components/Button";
import { RadioGroup } from "../../components/Choices";
import { Select, TextArea, TextField } from "../../components/Fields";
import { JsonText } from "../../components/JsonText";
import { FailureNote, Note } from "../../components/Note";
import { Empty } from "../../components/States";
import { toast } from "../../components/toast";
import { fieldError } from "../../lib/failure";
import { createStore, useStore } from "../../lib/store";
import { useAction } from "../../lib/useAction";
import { StatusTag } from "../activity/StatusTag";
import { elapsed } from "../activity/time";
import { useForwarding } from "../forwarding/queries";

const METHODS = (["GET", "POST", "PUT", "PATCH", "DELETE"] as const).map((value) => ({
  value,
  label: value,
}));
const CREDENTIALS = [
  { value: "token", label: "A token" },
  { value: "admin", label: "Admin JWT" },
] as const;

/** Outlasts a look at another tab. The token and the reply do not. */
const draft = createStore<ConsoleRequest>({ method: "GET", path: "/api/inspections", body: "" });

export function Console({ tenant }: { tenant: string }): ReactNode {
  const request = useStore(draft);
  const edit = (change: Partial<ConsoleRequest>): void => draft.set({ ...request, ...change });
  const [credential, setCredential] = useState<"token" | "admin">("token");
  const [token, setToken] = useState("");
  const [reply, setReply] = useState<ConsoleView | null>(null);
  const forwarding = useForwarding(tenant);
  const onward = forwarding
    ? `, which may forward it to ${forwarding.server}`
    : " and nowhere else";
  const asAdmin = credential === "admin";

  const send = useAction(async () => {
    copy.reset();
    setReply(null);
    setReply(await commands.sendRequest(tenant, request, asAdmin ? null : token));
  });
  const copy = useAction(async () => {
    send.reset();
    const variable = await commands.copyAsCurl(tenant, request, asAdmin);
    toast(`Copied. Set ${variable} before you run it.`);
  });
  const failure = send.failure ?? copy.failure;
  const isUnanswered = failure?.kind === "network" || failure?.kind === "timeout";

  return (
    <div className="pane">
      <form
        className="stack console-form pad"
        aria-label="Request"
        onSubmit={(event) => {
          event.preventDefault();
          send.run();
        }}
      >
        <div className="row top">
          <Select
            label="Method"
            hideLabel
            options={METHODS}
            value={request.method}
            onChange={(method) => edit({ method })}
          />
          <div className="grow">
            <TextField
              label="Path"
              hideLabel
              isMono
              value={request.path}
              onChange={(path) => edit({ path })}
              error={fieldError(failure, "path")}
            />
          </div>
          <Button type="submit" variant="primary" isPending={send.isPending}>
            Send
          </Button>
          <Button onPress={() => copy.run()}>Copy as cURL</Button>
        </div>
        <div className="row top">
          <RadioGroup
            label="Send with"
            hideLabel
            variant="segments"
            options={CREDENTIALS}
            value={credential}
            onChange={setCredential}
          />
          {!asAdmin && (
            <div className="grow">
              <TextField
                label="Token"
                hideLabel
                type="password"
                placeholder="Paste a token. It is forgotten when you leave the test bench."
                value={token}
                onChange={setToken}
                error={fieldError(failure, "token")}
              />
            </div>
          )}
        </div>
        {request.method !== "GET" && request.method !== "DELETE" && (
          <TextArea
            label="JSON body"
            isMono
            placeholder={'{"title": "Annual inspection", "unitId": 1}'}
            value={request.body}
            onChange={(body) => edit({ body })}
          />
        )}
        {isUnanswered ? (
          <Note tone="warn" role="alert">
            <b>No reply.</b> The connection was dropped or timed out, as a fault rule may ask.
          </Note>
        ) : (
          <FailureNote failure={failure} except={["path", "token"]} />
        )}
      </form>
      {reply ? (
        <Reply reply={reply} />
      ) : (
        <Empty icon={<Send />} title="Try a request">
          It goes to {tenant} on the local server{onward}. It does not count towards the least that
          a token needs.
        </Empty>
      )}
    </div>
  );
}

function Reply({ reply }: { reply: ConsoleView }): ReactNode {
  return (
    <div className="console-reply stack tight">
      <div className="row" role="status" aria-label="Reply status">
        <StatusTag status={reply.status} reason={reply.reason} />
        <span className="soft">{elapsed(reply.micros)}</span>
        {reply.retryAfter && <code className="soft">Retry-After: {reply.retryAfter}</code>}
        {reply.isCutShort && <span className="soft">Only the start is shown</span>}
      </div>
      {reply.holdsSecret && (
        <Note tone="warn">
          This reply holds a token’s value. Copy it now: it is gone with the next request.
        </Note>
      )}
      <JsonText label="Reply" text={reply.body || "No body"} />
    </div>
  );
}
