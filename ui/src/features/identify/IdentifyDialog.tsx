import { type ReactNode, useState } from "react";
import { commands, type Identification, type Sighting } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { TextArea } from "../../components/Fields";
import { LastUsed } from "../../components/LastUsed";
import { FailureNote, Note } from "../../components/Note";
import { fieldError } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { goTo } from "../../state/navigation";
import { TargetBadge, useTargetInfo } from "../../state/targets";
import { confirmRegenerate, confirmRevoke } from "../changes/confirmations";
import { StatusTag } from "../tokens/cells";

/** The pasted text may be a secret, so it is kept only in this dialog's state. */
export default function IdentifyDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [text, setText] = useState("");
  const [found, setFound] = useState<Identification | null>(null);
  const identify = useAction(async () => {
    setFound(null);
    setFound(await commands.identifyToken(text));
  });

  function change(fresh: string): void {
    setText(fresh);
    setFound(null);
    identify.reset();
  }

  return (
    <Dialog
      isWide
      title="Identify a token"
      onClose={onClose}
      onSubmit={() => identify.run()}
      footer={
        <>
          <Button onPress={onClose}>Close</Button>
          <Button type="submit" variant="primary" isPending={identify.isPending}>
            Identify
          </Button>
        </>
      }
    >
      <TextArea
        label="Token or log line"
        hint="It is not stored, is sent to no remote server, and does not count as a use."
        error={fieldError(identify.failure, "text")}
        isMono
        autoFocus
        readOnly={identify.isPending}
        value={text}
        onChange={change}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.shiftKey) return;
          event.preventDefault();
          void identify.run();
        }}
      />
      <FailureNote failure={identify.failure} except={["text"]} />
      <div className="stack" role="status">
        {found && <Results found={found} onLeave={onClose} />}
      </div>
    </Dialog>
  );
}

function Results({ found, onLeave }: { found: Identification; onLeave: () => void }): ReactNode {
  const { matches, unsearched } = found;
  return (
    <>
      {matches.map((sighting) => (
        <Match
          key={JSON.stringify([sighting.target, sighting.token.id])}
          sighting={sighting}
          onLeave={onLeave}
        />
      ))}
      {matches.length === 0 && (
        <Note>
          <b>No match{unsearched.length > 0 && " where it could be looked for"}.</b> A token that
          was deleted or regenerated is no longer known by this value.
        </Note>
      )}
      {unsearched.length > 0 && (
        <Note tone="warn">
          <div className="stack tight">
            <b>Not searched in full</b>
            {unsearched.map(({ target, reason }) => (
              <p key={JSON.stringify(target)}>
                <TargetBadge target={target} /> {reason}
              </p>
            ))}
          </div>
        </Note>
      )}
    </>
  );
}

function Match({ sighting, onLeave }: { sighting: Sighting; onLeave: () => void }): ReactNode {
  const { target, isExact } = sighting;
  const [{ token, standing }, setCurrent] = useState(sighting);
  const { allowed, successor } = standing;
  const { isReadOnly } = useTargetInfo(target);
  const [isRegenerated, setRegenerated] = useState(false);
  const stop = useAction(async (confirm: typeof confirmRegenerate) => {
    await confirm(target, token, ({ hasValue }) => hasValue && setRegenerated(true));
    const fresh = await commands.tokenDetails(target, token.id);
    setCurrent({ ...sighting, token: fresh.token, standing: fresh.standing });
  });
  return (
    <section className="card stack tight" aria-label={token.name}>
      <div className="row">
        <h3 className="truncate">{token.name}</h3>
        <StatusTag token={token} standing={standing} />
        <span className="grow" />
        <TargetBadge target={target} />
      </div>
      <div className="row">
        <div className="grow">
          <p>
            <code>{token.tokenPreview}</code> · Last used: <LastUsed token={token} />
          </p>
          <small>
            {isExact
              ? "Exact match, by hash."
              : "Probable match: a remote server shows only the preview."}
          </small>
        </div>
        <Button
          onPress={() => {
            onLeave();
            void goTo(target, token.id);
          }}
        >
          Show
        </Button>
        {allowed.includes("regenerate") && (
          <Button isDisabled={isReadOnly} onPress={() => stop.run(confirmRegenerate)}>
            Regenerate
          </Button>
        )}
        {allowed.includes("revoke") && (
          <Button variant="danger" isDisabled={isReadOnly} onPress={() => stop.run(confirmRevoke)}>
            Revoke
          </Button>
        )}
      </div>
      {successor?.switchOver && (
        <p className="soft break">
          Its successor is {successor.name}. {successor.switchOver.text}
        </p>
      )}
      {isRegenerated && (
        <Note tone="ok">It has been regenerated, so the value above no longer works.</Note>
      )}
      <FailureNote failure={stop.failure} />
    </section>
  );
}
