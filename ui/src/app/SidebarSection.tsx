import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import type { Target } from "../bindings";
import { Tag } from "../components/Tag";
import { count, formatNumber } from "../lib/format";
import { goTo, usePlace } from "../state/navigation";
import { targetKey } from "../state/queries";
import { type TargetInfo, useTargets } from "../state/targets";
import { useAttentionCount } from "../state/tokenQueries";

interface SidebarSectionProps {
  kind: Target["kind"];
  title: string;
  addLabel: string;
  onAdd: () => void;
}

export function SidebarSection({ kind, title, addLabel, onAdd }: SidebarSectionProps): ReactNode {
  const { target } = usePlace();
  const currentKey = target && targetKey(target);
  return (
    <section aria-label={title}>
      <p className="caption">{title}</p>
      {useTargets()
        .filter((info) => info.target.kind === kind)
        .map((info) => (
          <TargetLink key={info.key} info={info} isCurrent={info.key === currentKey} />
        ))}
      <button type="button" className="sidebar-link soft" onClick={onAdd}>
        <Plus />
        {addLabel}
      </button>
    </section>
  );
}

function TargetLink({ info, isCurrent }: { info: TargetInfo; isCurrent: boolean }): ReactNode {
  const { target, name, label, tone, isReady } = info;
  const link = useRef<HTMLButtonElement>(null);
  // The attention count reads a whole token list, so it is fetched only for links in view.
  const [isInView, setInView] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setInView(entries.at(-1)?.isIntersecting ?? false),
    );
    if (link.current) observer.observe(link.current);
    return () => observer.disconnect();
  }, []);
  const attention = useAttentionCount(target, isReady && isInView && !isCurrent);

  return (
    <button
      ref={link}
      type="button"
      className="sidebar-link"
      aria-current={isCurrent}
      aria-label={target.kind === "local" ? name : `${name} ${label}`}
      aria-description={attention > 0 ? attentionLabel(attention) : undefined}
      onClick={() => goTo(target)}
    >
      <span className="sidebar-name" title={name}>
        {name}
      </span>
      {target.kind === "remote" && <Tag tone={tone}>{label}</Tag>}
      {attention > 0 && (
        <Tag tone="warn" title={attentionLabel(attention)}>
          {formatNumber(attention)}
        </Tag>
      )}
    </button>
  );
}

function attentionLabel(tokens: number): string {
  return `${count(tokens, "token needs", "tokens need")} attention`;
}
