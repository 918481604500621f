import { lazy, type ReactNode } from "react";
import { Button } from "../../components/Button";
import { showDialog } from "../../components/dialogs";

const IdentifyDialog = lazy(() => import("./IdentifyDialog"));

export function IdentifyButton(): ReactNode {
  return (
    <Button onPress={() => showDialog((close) => <IdentifyDialog onClose={close} />)}>
      Identify a token
    </Button>
  );
}
