import "./routes.css";
import { type ReactNode, useState } from "react";
import { commands, type RouteForm } from "../../bindings";
import { RadioGroup } from "../../components/Choices";
import { Dialog } from "../../components/Dialog";
import { Select, TextArea, TextField } from "../../components/Fields";
import { FailureNote } from "../../components/Note";
import { SubmitFooter } from "../../components/SubmitFooter";
import { toast } from "../../components/toast";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { changeTarget, local } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { ACTIONS } from "../permissions/grants";
import { draftOf, formOf, newDraft, type RouteDraft, type RouteStart } from "./draft";
import type { RouteResources } from "./queries";
import { routeTitle } from "./routeTitle";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"].map((value) => ({ value, label: value }));
const ANSWERS = [
  { value: "fixed", label: "A fixed reply" },
  { value: "records", label: "A resource’s records" },
  { value: "recordings", label: "Recordings alone" },
] as const;
const UNCHOSEN = { value: "", label: "Choose…" } as const;

interface RouteDialogProps {
  tenant: string;
  resources: RouteResources;
  name?: RouteStart;
  /** The route to edit. */
  saved?: RouteForm;
  onClose: () => void;
}

export function RouteDialog(props: RouteDialogProps): ReactNode {
  const { tenant, resources, name, saved, onClose } = props;
  const [draft, setDraft] = useState(saved ? draftOf(saved) : newDraft(name));
  const edit = (change: Partial<RouteDraft>): void => setDraft({ ...draft, ...change });
  const save = useAction(async () => {
    const form = formOf(draft);
    const replaces = saved ? { method: saved.method, path: saved.path } : null;
    await changeTarget(local(tenant), commands.saveRoute(tenant, replaces, form));
    onClose();
    toast(`${saved ? "Saved" : "Added"} ${routeTitle(form)}`);
  });
  const errorOf = (field: string): string | undefined => fieldError(save.failure, field);

  return (
    <Dialog
      title={saved ? "Edit route" : "New route"}
      badge={<TargetBadge target={local(tenant)} />}
      onClose={onClose}
      onSubmit={save.run}
      footer={
        <SubmitFooter
          label={saved ? "Save route" : "Add route"}
          isPending={save.isPending}
          onCancel={onClose}
        />
      }
    >
      <div className="route-fields">
        <Select
          label="Method"
          options={METHODS}
          value={draft.method}
          onChange={(method) => edit({ method })}
          error={errorOf("method")}
        />
        <TextField
          label="Path"
          isMono
          autoFocus
          placeholder="/workflows/{id}"
          hint="A name in braces, such as {id}, matches any one part."
          value={draft.path}
          onChange={(path) => edit({ path })}
          error={errorOf("path")}
        />
      </div>
      <div className={draft.resource ? "field-pair" : undefined}>
        <Select
          label="Permission"
          options={[{ value: "", label: "Unknown" }, ...resources.grantable]}
          hint={
            !draft.resource &&
            "Only a full-access token may call it. Choose a permission once you know which one TGM asks for."
          }
          value={draft.resource}
          onChange={(resource) => edit({ resource })}
          error={errorOf("needs")}
        />
        {draft.resource && (
          <Select
            label="Action"
            options={[UNCHOSEN, ...ACTIONS.map((value) => ({ value, label: value }))]}
            value={draft.action}
            onChange={(action) => edit({ action })}
            error={errorOf("action")}
          />
        )}
      </div>
      <RadioGroup
        label="Answers with"
        variant="segments"
        options={ANSWERS}
        hint="If a call has a recording, that answers instead."
        value={draft.answer}
        onChange={(answer) => edit({ answer })}
      />
      {draft.answer === "fixed" && (
        <div className="route-fields">
          <TextField
            label="Status"
            inputMode="numeric"
            value={draft.status}
            onChange={(status) => edit({ status })}
            error={errorOf("status")}
          />
          <TextArea
            label="JSON body"
            isMono
            placeholder="No body"
            value={draft.body}
            onChange={(body) => edit({ body })}
            error={errorOf("body")}
          />
        </div>
      )}
      {draft.answer === "records" && (
        <Select
          label="Resource"
          options={[UNCHOSEN, ...resources.withRecords]}
          hint="The route reads or changes them, as the resource’s own routes do."
          value={draft.records}
          onChange={(records) => edit({ records })}
          error={errorOf("records")}
        />
      )}
      <FailureNote
        failure={save.failure}
        except={["method", "path", "needs", "action", "records", "status", "body"]}
      />
    </Dialog>
  );
}
