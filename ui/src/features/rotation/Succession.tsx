import type { ReactNode } from "react";
import type { Relative, Standing, Target, Token, TokenId } from "../../bindings";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { showToken } from "../../state/navigation";
import { useTargetInfo } from "../../state/targets";
import { confirmRevoke } from "../changes/confirmations";
import { ExtendDialog } from "./ExtendDialog";
import { FinishDialog } from "./FinishDialog";

interface SuccessionProps {
  target: Target;
  token: Token;
  standing: Standing;
}

/** The other token of a rotation, how far the switch-over has come, and what can be done next. */
export function Succession({ target, token, standing }: SuccessionProps): ReactNode {
  const { isReadOnly } = useTargetInfo(target);
  const { successor, predecessor, allowed, isReplaced } = standing;
  if (!successor && !predecessor) return null;
  const extend = (): Promise<void> =>
    showDialog((close) => <ExtendDialog {...{ target, token }} onClose={close} />);
  const finishButton = (old: Pick<Token, "id" | "name">, successorId: TokenId): ReactNode => (
    <Button
      isDisabled={isReadOnly}
      onPress={() =>
        showDialog((close) => (
          <FinishDialog target={target} token={old} successor={successorId} onClose={close} />
        ))
      }
    >
      Finish the rotation
    </Button>
  );
  return (
    <section className="card stack tight" aria-label="Rotation">
      {predecessor && <Other lead="Takes over from" other={predecessor} />}
      {predecessor?.isUnfinished && (
        <>
          <p className="text-warn">
            That rotation was not finished, so this token’s value may not have been saved.
          </p>
          <div className="row token-actions">{finishButton(predecessor, token.id)}</div>
        </>
      )}
      {successor && <Other lead="Its successor is" other={successor} />}
      {successor?.switchOver && (
        <div className="row wrap token-actions">
          {isReplaced && (
            <Button
              variant="danger"
              isDisabled={isReadOnly}
              onPress={() => confirmRevoke(target, token)}
            >
              Revoke now
            </Button>
          )}
          {allowed.includes("extendOverlap") && (
            <Button isDisabled={isReadOnly} onPress={extend}>
              Extend the overlap
            </Button>
          )}
          {allowed.includes("finishRotation") && finishButton(token, successor.id)}
        </div>
      )}
    </section>
  );
}

function Other({ lead, other }: { lead: string; other: Relative }): ReactNode {
  return (
    <>
      <p className="token-relative">
        {lead}{" "}
        <Button variant="link" onPress={() => showToken(other.id)}>
          {other.name}
        </Button>
      </p>
      {other.switchOver && <p className="soft">{other.switchOver.text}</p>}
    </>
  );
}
