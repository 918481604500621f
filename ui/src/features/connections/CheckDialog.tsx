import "./connections.css";
import { Channel } from "@tauri-apps/api/core";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import {
  type CheckAnswer,
  type CheckPlan,
  type CheckReport,
  type Connection,
  commands,
} from "../../bindings";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/ConfirmDialog";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { FailureNote, Note } from "../../components/Note";
import { ProgressBar } from "../../components/ProgressBar";
import { toastSavedPath } from "../../components/saved";
import { toastFailure } from "../../components/toast";
import { useAction } from "../../lib/useAction";
import { useCloseGuard } from "../../state/closeGuard";
import { changeTarget } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { CheckRows } from "./CheckRows";
import { ConnectionRemedy } from "./ConnectionRemedy";
import { remote } from "./queries";
import { ServerAddress } from "./ServerAddress";

interface CheckDialogProps {
  connection: Connection;
  onClose: () => void;
}

/** Starts at once with a check that only reads, and offers one with a token. */
export default function CheckDialog({
  connection: { id, settings },
  onClose,
}: CheckDialogProps): ReactNode {
  const target = remote(id);
  const [report, setReport] = useState<CheckReport | null>(null);
  const [doing, setDoing] = useState("");
  const [hasToken, setHasToken] = useState(false);
  const [isStopping, setStopping] = useState(false);
  const channelId = useRef(0);

  const check = useAction(async (answer: CheckAnswer | null) => {
    const steps = new Channel(setDoing);
    channelId.current = steps.id;
    setDoing("Reading the list");
    setHasToken(answer !== null);
    setStopping(false);
    const checking = commands.checkServer(target, answer, steps);
    setReport(await (answer ? changeTarget(target, checking) : checking));
  });
  const start = useEffectEvent(() => check.run(null));
  useEffect(() => void start(), []);
  const isRunning = check.isPending || doing === "";
  useCloseGuard(
    isRunning && hasToken ? "A check is running. Its token would be left on the server." : null,
  );

  function stop(): void {
    setStopping(true);
    commands.stopCheck(channelId.current).catch(toastFailure);
    // With a token, the dialog stays to say whether that was deleted.
    if (!hasToken) onClose();
  }

  function askConsent(plan: CheckPlan): void {
    void showDialog((close) => (
      <ConfirmDialog
        title="Check with a token?"
        badge={<TargetBadge target={target} />}
        confirmLabel="Make the token and check"
        variant="primary"
        mustType={plan.needs.kind === "typing" ? plan.needs.text : undefined}
        onConfirm={(typed) => void check.run({ plan, typed })}
        onClose={close}
      >
        <p className="card">
          <ServerAddress settings={settings} />
        </p>
        <p>
          {plan.summary} The new token is named <b>{plan.tokenName}</b>.
        </p>
      </ConfirmDialog>
    ));
  }

  const failure = check.failure ?? report?.failure ?? null;
  return (
    <Dialog
      isWide
      title="Check this server"
      badge={<TargetBadge target={target} />}
      onClose={isRunning ? stop : onClose}
      footer={
        <>
          {!isRunning && !report && <Button onPress={() => check.run(null)}>Try again</Button>}
          {!isRunning && report && (
            <>
              {!settings.isReadOnly && (
                <Button onPress={() => commands.planCheck(target).then(askConsent, toastFailure)}>
                  Check with a token…
                </Button>
              )}
              <span className="grow" />
              <Button onPress={() => toastSavedPath(commands.saveCheckReport(report.markdown))}>
                Save report…
              </Button>
            </>
          )}
          <Button autoFocus onPress={isRunning ? stop : onClose}>
            {isRunning ? "Cancel" : "Close"}
          </Button>
        </>
      }
    >
      {isRunning ? (
        <ProgressBar label={isStopping ? "Stopping, and deleting the token…" : `${doing}…`} />
      ) : (
        <>
          {report?.leftBehind.map((text) => (
            <Note key={text} tone="bad" role="alert">
              <b>{text}</b>
            </Note>
          ))}
          {failure?.kind === "cancelled" ? (
            <Note tone="warn">{failure.message}.</Note>
          ) : (
            <FailureNote
              failure={failure}
              action={failure && <ConnectionRemedy id={id} failure={failure} />}
            />
          )}
          {report && <CheckRows report={report} isReadOnly={settings.isReadOnly} />}
        </>
      )}
    </Dialog>
  );
}
