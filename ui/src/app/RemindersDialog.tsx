import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { commands } from "../bindings";
import { Button } from "../components/Button";
import { Switch } from "../components/Choices";
import { Dialog } from "../components/Dialog";
import { FailureNote } from "../components/Note";
import { useAction } from "../lib/useAction";

export default function RemindersDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { data: areOn, refetch } = useQuery({
    queryKey: ["reminders"],
    queryFn: () => commands.areRemindersOn(),
  });
  const choose = useAction(async (isOn: boolean) => {
    await commands.setReminders(isOn);
    await refetch();
  });
  return (
    <Dialog title="Reminders" onClose={onClose} footer={<Button onPress={onClose}>Close</Button>}>
      {areOn !== undefined && (
        <Switch
          label="Show a daily notification"
          hint="At most one a day, for all connections: tokens that expire within 14 days, what stands out in a history, and servers that could not be checked."
          checked={areOn}
          onChange={choose.run}
        />
      )}
      <p className="soft">
        It comes only while this app is open. To be reminded without it, choose Export expiries
        under Import or export, and add that file to your calendar.
      </p>
      <FailureNote failure={choose.failure} />
    </Dialog>
  );
}
