import type { ReactNode } from "react";
import type { Target } from "../bindings";
import { Button } from "../components/Button";
import { Tag } from "../components/Tag";
import { IdentifyButton } from "../features/identify/IdentifyButton";
import { NEW_TOKEN_ID } from "../lib/elementIds";
import { lazy } from "../lib/lazy";
import { openEditor } from "../state/openEditor";
import { useTargetInfo } from "../state/targets";

// The menus load lazily because their code is large and would delay the first token list.
const TenantMenu = lazy(() => import("../features/tenants/TenantMenu"));
const FileActions = lazy(() => import("../features/definitions/FileActions"));
const ConnectionMenu = lazy(() => import("../features/connections/ConnectionMenu"));

export function Header({ target, isStopped }: { target: Target; isStopped: boolean }): ReactNode {
  const { name, label, tone, isReadOnly } = useTargetInfo(target);
  return (
    <header className={`view-header target-header edge-${tone}`}>
      <div className="row">
        <h1 className="truncate" title={name}>
          {name}
        </h1>
        <Tag tone={tone}>{label}</Tag>
        {isReadOnly && <Tag>Read-only</Tag>}
        {target.kind === "local" ? (
          <TenantMenu tenant={target.tenant} />
        ) : (
          <ConnectionMenu id={target.id} />
        )}
      </div>
      <div className="row target-actions">
        <IdentifyButton />
        <FileActions target={target} isStopped={isStopped} />
        <Button
          id={NEW_TOKEN_ID}
          variant="primary"
          isDisabled={isReadOnly || isStopped}
          onPress={() => openEditor({ target })}
        >
          New token
        </Button>
      </div>
    </header>
  );
}
