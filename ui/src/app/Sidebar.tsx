import { Bell, Keyboard, SunMoon } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../components/Button";
import { showDialog } from "../components/dialogs";
import { showConnectionDialog } from "../features/connections/actions";
import { ServerCard } from "../features/server/ServerCard";
import { showNewTenant } from "../features/tenants/actions";
import { lazy } from "../lib/lazy";
import { SidebarSection } from "./SidebarSection";
import { showShortcuts } from "./shortcuts";

const AppearanceDialog = lazy(() => import("./AppearanceDialog"));
const RemindersDialog = lazy(() => import("./RemindersDialog"));

export function Sidebar(): ReactNode {
  return (
    <nav className="sidebar" aria-label="Tenants and connections">
      <div className="sidebar-title">
        <b className="grow">TGM Tokens</b>
        <Button
          variant="quiet"
          isSmall
          icon={<Bell />}
          aria-label="Reminders"
          onPress={() => showDialog((close) => <RemindersDialog onClose={close} />)}
        />
        <Button
          variant="quiet"
          isSmall
          icon={<SunMoon />}
          aria-label="Appearance"
          onPress={() => showDialog((close) => <AppearanceDialog onClose={close} />)}
        />
        <Button
          variant="quiet"
          isSmall
          icon={<Keyboard />}
          aria-label="Keyboard shortcuts"
          onPress={showShortcuts}
        />
      </div>
      <div className="sidebar-sections">
        <SidebarSection
          kind="local"
          title="This computer"
          addLabel="New tenant"
          onAdd={showNewTenant}
        />
        <SidebarSection
          kind="remote"
          title="Remote"
          addLabel="Connect to a server"
          onAdd={() => showConnectionDialog()}
        />
      </div>
      <ServerCard />
    </nav>
  );
}
