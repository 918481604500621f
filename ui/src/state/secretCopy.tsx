import { type Dispatch, type ReactNode, type SetStateAction, useEffect, useState } from "react";
import { type Copied, commands, type Failure } from "../bindings";
import { Button } from "../components/Button";
import { FailureNote } from "../components/Note";
import { useAction } from "../lib/useAction";

type Stage = { is: "uncopied" | "kept" | "cleared" } | { is: "timed"; clearsAt: number };

interface SecretCopy {
  stage: Stage;
  failure: Failure | null;
  run: () => void;
  keep: () => void;
  /** Call it when something else has replaced the secret on the clipboard. */
  replaced: () => void;
}

/**
 * The setter of the last secret copied. Two reveals can be open, and a copy in one must reset the
 * other.
 */
let setLastStage: Dispatch<SetStateAction<Stage>> | undefined;

function afterReplacement(stage: Stage): Stage {
  return stage.is === "uncopied" ? stage : { is: "cleared" };
}

/** Tracks a secret on the clipboard, from the copy until Rust clears it. */
export function useSecretCopy(copySecret: () => Promise<Copied>): SecretCopy {
  const [stage, setStage] = useState<Stage>({ is: "uncopied" });
  const copy = useAction(async () => {
    setLastStage?.(afterReplacement);
    setLastStage = setStage;
    setStage({ is: "uncopied" });
    const askedAt = Date.now();
    const { clearsInSeconds } = await copySecret();
    setStage({ is: "timed", clearsAt: askedAt + clearsInSeconds * 1000 });
  });
  const keep = useAction(async () => {
    setStage({ is: (await commands.keepOnClipboard()) ? "kept" : "cleared" });
  });
  // Drop the setter on unmount, or it would keep the component and its secret in memory.
  useEffect(
    () => () => {
      if (setLastStage === setStage) setLastStage = undefined;
    },
    [],
  );
  useEffect(() => {
    if (stage.is !== "timed") return;
    const timer = setTimeout(() => setStage({ is: "cleared" }), stage.clearsAt - Date.now());
    return () => clearTimeout(timer);
  }, [stage]);
  return {
    stage,
    failure: copy.failure ?? keep.failure,
    run: () => copy.run(),
    keep: () => keep.run(),
    replaced: () => setStage(afterReplacement),
  };
}

export function CopyStatus({ copy }: { copy: SecretCopy }): ReactNode {
  const { stage, failure } = copy;
  return (
    <>
      <p className={stage.is === "cleared" ? "copy-status soft" : "copy-status text-ok"}>
        <span role="status">
          {stage.is === "timed" && "Copied."}
          {stage.is === "kept" && "Copied. It stays on the clipboard."}
          {stage.is === "cleared" &&
            "It is no longer on the clipboard. Copy it again if you need it."}
        </span>
        {stage.is === "timed" && (
          <>
            {" "}
            The clipboard clears in <Countdown to={stage.clearsAt} /> s.{" "}
            <Button variant="link" onPress={copy.keep}>
              Keep it there
            </Button>
          </>
        )}
      </p>
      <FailureNote failure={failure} />
    </>
  );
}

function Countdown({ to }: { to: number }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer);
  }, []);
  return Math.max(0, Math.round((to - now) / 1000));
}
