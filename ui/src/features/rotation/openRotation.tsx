import type { Target, Token } from "../../bindings";
import { showDialog } from "../../components/dialogs";
import { RotateDialog } from "./RotateDialog";

export function openRotation(target: Target, token: Token): Promise<void> {
  return showDialog((close) => <RotateDialog target={target} token={token} onClose={close} />);
}
