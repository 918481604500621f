import { type ReactNode, useState } from "react";
import { RadioGroup } from "../../components/Choices";
import { Failed, Loading } from "../../components/States";
import { local } from "../../state/queries";
import { useSimulation } from "../../state/simulation";
import { RecordingActions } from "../recordings/RecordingActions";
import { Recordings } from "../recordings/Recordings";
import { RouteActions } from "../routes/RouteActions";
import { Routes } from "../routes/Routes";
import { ClockShift } from "./ClockShift";
import { Console } from "./Console";
import { FaultRules } from "./FaultRules";
import { RecordActions, Records } from "./Records";
import "./test-bench.css";

const TOOLS = [
  { value: "console", label: "Console" },
  { value: "records", label: "Records" },
  { value: "routes", label: "Routes" },
  { value: "recordings", label: "Recordings" },
  { value: "simulation", label: "Faults and clock" },
] as const;

export default function TestBenchTab({ tenant }: { tenant: string }): ReactNode {
  const [tool, setTool] = useState<(typeof TOOLS)[number]["value"]>("console");
  const [resource, setResource] = useState<string | null>(null);
  return (
    <div className="pane">
      <div className="bench-tools row wrap pad">
        <RadioGroup
          label="Tool"
          hideLabel
          variant="segments"
          options={TOOLS}
          value={tool}
          onChange={setTool}
        />
        {tool === "records" && <RecordActions tenant={tenant} onChoose={setResource} />}
        {tool === "routes" && <RouteActions tenant={tenant} />}
        {tool === "recordings" && <RecordingActions tenant={tenant} />}
      </div>
      {/* Hidden and not removed, so that a pasted token is still there after adding a rule. */}
      <div className="pane" hidden={tool !== "console"}>
        <Console tenant={tenant} />
      </div>
      {tool === "records" && <Records tenant={tenant} chosen={resource} onChoose={setResource} />}
      {tool === "routes" && <Routes tenant={tenant} />}
      {tool === "recordings" && <Recordings tenant={tenant} />}
      {tool === "simulation" && <FaultsAndClock tenant={tenant} />}
    </div>
  );
}

function FaultsAndClock({ tenant }: { tenant: string }): ReactNode {
  const { data, error, refetch } = useSimulation(local(tenant));
  if (error) return <Failed title="Could not load the rules" error={error} onRetry={refetch} />;
  if (!data) return <Loading label="Loading the rules" />;
  return (
    <div className="scroll">
      <div className="simulation stack pad">
        <FaultRules tenant={tenant} faults={data.faults} />
        <ClockShift tenant={tenant} offsetSeconds={data.offsetSeconds} />
        <small>Rules and the shift are kept in memory, and end when the local server stops.</small>
      </div>
    </div>
  );
}
