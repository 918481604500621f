import type { ReactNode } from "react";
import type { Connection, Stage, Target } from "../bindings";
import { Tag, type Tone } from "../components/Tag";
import { targetKey, useOverview } from "./queries";

/** How a tenant or connection is shown, and what may be done there. */
export interface TargetInfo {
  target: Target;
  key: string;
  name: string;
  /** "Local", or the connection's environment. */
  label: string;
  tone: Tone;
  isReadOnly: boolean;
  /** Whether its tokens can be fetched in the background. */
  isReady: boolean;
}

const STAGE_TONES: Record<Stage, Tone> = {
  Production: "bad",
  Staging: "warn",
  Development: "info",
};

/** Every tenant, then every connection. */
export function useTargets(): TargetInfo[] {
  const { tenants, connections, server } = useOverview();
  return [
    ...tenants.map((tenant) => describeTenant(tenant, server.state !== "stopped")),
    ...connections.map(describeConnection),
  ];
}

export function useTargetInfo(target: Target): TargetInfo {
  const key = targetKey(target);
  return useTargets().find((info) => info.key === key) ?? describeMissing(target);
}

/** Says which server a click will change. Every confirmation carries one. */
export function TargetBadge({ target }: { target: Target }): ReactNode {
  const { name, label, tone } = useTargetInfo(target);
  return (
    <Tag tone={tone} title={`${name} · ${label}`}>
      <span className="target-badge">
        <span className="truncate">{name}</span>
        {` · ${label}`}
      </span>
    </Tag>
  );
}

function describeTenant(tenant: string, isReady: boolean): TargetInfo {
  const target: Target = { kind: "local", tenant };
  return {
    target,
    key: targetKey(target),
    name: tenant,
    label: "Local",
    tone: "neutral",
    isReadOnly: false,
    isReady,
  };
}

function describeConnection({ id, settings }: Connection): TargetInfo {
  const target: Target = { kind: "remote", id };
  return {
    target,
    key: targetKey(target),
    name: settings.name,
    label: settings.environment,
    tone: STAGE_TONES[settings.environment],
    isReadOnly: settings.isReadOnly,
    // Safe even when signed out: the read then fails without a request or a prompt.
    isReady: true,
  };
}

/** A removed target is treated as read-only, so that nothing changes it by accident. */
function describeMissing(target: Target): TargetInfo {
  const name = target.kind === "local" ? target.tenant : "Connection";
  return {
    target,
    key: targetKey(target),
    name,
    label: "Removed",
    tone: "neutral",
    isReadOnly: true,
    isReady: false,
  };
}
