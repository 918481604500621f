import { showDialog } from "../../components/dialogs";
import { lazy } from "../../lib/lazy";

const ServerDialog = lazy(() => import("./ServerDialog"));

export function showServerDialog(): void {
  void showDialog((close) => <ServerDialog onClose={close} />);
}
