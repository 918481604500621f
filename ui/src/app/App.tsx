import "./app.css";
import { type ReactNode, useState } from "react";
import { Boundary } from "../components/Boundary";
import { Button } from "../components/Button";
import { Note } from "../components/Note";
import { ForwardingBanners } from "../features/forwarding/ForwardingBanners";
import { SimulationBanner } from "../features/test-bench/SimulationBanner";
import { lazy } from "../lib/lazy";
import { useEditorSession } from "../state/editorSession";
import { usePlace } from "../state/navigation";
import { targetKey, useOverview } from "../state/queries";
import { Sidebar } from "./Sidebar";
import { Workspace } from "./Workspace";

const Editor = lazy(() => import("../features/editor/Editor"));
const Welcome = lazy(() => import("../features/tenants/Welcome"));

export function App(): ReactNode {
  const { target } = usePlace();
  return (
    <div className="app">
      <Sidebar />
      <main className="pane" tabIndex={-1}>
        <Notices />
        <ForwardingBanners />
        {target?.kind === "local" && <SimulationBanner tenant={target.tenant} />}
        <Content />
      </main>
    </div>
  );
}

function Content(): ReactNode {
  const { target } = usePlace();
  const session = useEditorSession();
  if (session)
    return (
      <Boundary key={session.id}>
        <Editor session={session} />
      </Boundary>
    );
  if (!target) return <Welcome />;
  return (
    <Boundary key={targetKey(target)}>
      <Workspace target={target} />
    </Boundary>
  );
}

function Notices(): ReactNode {
  const [dismissed, setDismissed] = useState<string[]>([]);
  return useOverview()
    .notices.filter((notice) => !dismissed.includes(notice))
    .map((notice) => (
      <Note
        key={notice}
        tone="warn"
        role="alert"
        isBanner
        action={
          <Button isSmall onPress={() => setDismissed([...dismissed, notice])}>
            Dismiss
          </Button>
        }
      >
        {notice}
      </Note>
    ));
}
