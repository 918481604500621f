import "./styles/index.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { I18nProvider } from "react-aria-components/I18nProvider";
import { createRoot } from "react-dom/client";
import { App } from "./app/App";
import { switchBrowserOff } from "./app/browserKeys";
import { listenForShortcuts } from "./app/shortcuts";
import { applyTheme } from "./app/theme";
import { commands } from "./bindings";
import { Boundary } from "./components/Boundary";
import { DialogHost } from "./components/dialogs";
import { Failed } from "./components/States";
import { ToastHost } from "./components/toast";
import { signInAfterRefusal } from "./features/connections/signIn";
import { logFailures } from "./lib/logFailures";
import { listenForClose } from "./state/closeGuard";
import { startAt } from "./state/navigation";
import { onWriteNeedsSignIn, overviewQuery, queryClient } from "./state/queries";
import { tokensQuery } from "./state/tokenQueries";

const root = createRoot(document.getElementById("root") as HTMLElement);

async function start(): Promise<void> {
  const [{ theme, initialTarget }, kept] = await Promise.all([
    queryClient.fetchQuery(overviewQuery),
    commands.keptChanges(),
  ]);
  if (kept.length > 0) void (await import("./features/changes/resume")).resumeChanges(kept);
  if (initialTarget) void queryClient.prefetchQuery(tokensQuery(initialTarget));
  applyTheme(theme);
  startAt(initialTarget);
  listenForShortcuts();
  onWriteNeedsSignIn(signInAfterRefusal);
  listenForClose();
  root.render(
    <QueryClientProvider client={queryClient}>
      <I18nProvider locale="en-US">
        <Boundary>
          <App />
        </Boundary>
        <DialogHost />
        <ToastHost />
      </I18nProvider>
    </QueryClientProvider>,
  );
}

function startOrExplain(): void {
  start().catch((error: unknown) =>
    root.render(
      <main className="startup">
        <Failed title="The data folder could not be read" error={error} onRetry={startOrExplain} />
      </main>,
    ),
  );
}

logFailures(commands, commands.logFailure);
switchBrowserOff();
applyTheme("system");
startOrExplain();
