import type { ReactNode } from "react";
import { commands, type KeptChange } from "../../bindings";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { showDialog } from "../../components/dialogs";
import { ProgressBar } from "../../components/ProgressBar";
import { toast, toastFailure } from "../../components/toast";
import { targetKey } from "../../state/queries";
import { TargetBadge } from "../../state/targets";
import { followChange } from "./applyPlan";
import { showChange } from "./carryOut";

/** A change that has ended is picked up sooner than this, and needs no notice. */
const NOTICE_AFTER_MS = 300;

/** After a reload or a crash, shows what the last page had not finished with, oldest first. */
export async function resumeChanges(kept: KeptChange[]): Promise<void> {
  const waiting = [...kept];
  for (let change = waiting.shift(); change; change = waiting.shift()) {
    const first = change;
    const index = waiting.findIndex((later) => areOfOneRotation(first, later));
    const [lastStep] = index < 0 ? [] : waiting.splice(index, 1);
    const shown = showChange((onEvent) => followChange(first, onEvent), lastStep).then(
      ({ outcome }) => {
        if (outcome === "stale")
          toast("Someone else made a change, so yours was not sent.", "warn");
      },
      toastFailure,
    );
    const notice = setTimeout(() => {
      void showDialog((close) => {
        void shown.then(close);
        return <OnItsWay change={first} onClose={close} />;
      });
    }, NOTICE_AFTER_MS);
    await shown;
    clearTimeout(notice);
  }
}

function OnItsWay({ change, onClose }: { change: KeptChange; onClose: () => void }): ReactNode {
  const { kind } = change.plan.request;
  return (
    <Dialog
      title="A change is still on its way"
      badge={<TargetBadge target={change.target} />}
      onClose={onClose}
      footer={
        <>
          {(kind === "bulk" || kind === "review") && (
            <Button onPress={() => commands.stopBulkChange()}>Stop after this token</Button>
          )}
          <Button onPress={onClose}>Hide</Button>
        </>
      }
    >
      <ProgressBar label="It was sent before the window reloaded. Its result will be shown here." />
    </Dialog>
  );
}

function areOfOneRotation(first: KeptChange, later: KeptChange): boolean {
  const { request } = later.plan;
  return (
    first.plan.rotation !== null &&
    targetKey(first.target) === targetKey(later.target) &&
    request.kind === "finishRotation" &&
    !request.needsValue &&
    request.id === first.plan.tokens[0]?.id
  );
}
