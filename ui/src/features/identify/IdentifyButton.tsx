import type { ReactNode } from "react";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";
import { lazy } from "../../lib/lazy";

const IdentifyDialog = lazy(() => import("./IdentifyDialog"));

export function IdentifyButton(): ReactNode {
  return (
    <Button onPress={() => showDialog((close) => <IdentifyDialog onClose={close} />)}>
      Identify a token
    </Button>
  );
}
