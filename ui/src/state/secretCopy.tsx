import { type Dispatch, type ReactNode, type SetStateAction, useEffect, useState } from "react";
import { type Copied, commands, type Failure } from "../bindings";
import { Button } from "../components/Button";
import { FailureNote } from "../components/Note";
import { useAction } from "../lib/useAction";

type Stage =
  | { is: "uncopied" | "kept" | "cleared" }
  /** `isStuck` once a clearing has failed. Rust keeps trying. */
  | { is: "timed"; clearsAt: number; isStuck?: boolean };

const ASK_EVERY_MS = 250;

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
    setStage({ is: "uncopied" });
    const { clearsInSeconds } = await copySecret();
    setLastStage?.(afterReplacement);
    setLastStage = setStage;
    setStage({ is: "timed", clearsAt: Date.now() + clearsInSeconds * 1000 });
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
    // Only Rust knows whether the clearing worked.
    const askRust = async (): Promise<void> => {
      const clearing = await commands.clipboardClearing().catch(() => "failed");
      const next: Stage =
        clearing === "done" ? { is: "cleared" } : { ...stage, isStuck: clearing === "failed" };
      setStage((now) => (now === stage ? next : now));
    };
    const timer = setTimeout(askRust, Math.max(stage.clearsAt - Date.now(), ASK_EVERY_MS));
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
  const isStuck = stage.is === "timed" && stage.isStuck;
  const tone = isStuck ? "text-warn" : stage.is === "cleared" ? "soft" : "text-ok";
  return (
    <>
      <p className={`copy-status ${tone}`}>
        <span role="status">
          {stage.is === "timed" &&
            (isStuck
              ? "The clipboard could not be cleared yet, so it may still be there. Trying again…"
              : "Copied.")}
          {stage.is === "kept" && "Copied. It stays on the clipboard."}
          {stage.is === "cleared" &&
            "It is no longer on the clipboard. Copy it again if you need it."}
        </span>
        {stage.is === "timed" && !isStuck && (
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
