import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import type { Attention, Target } from "../bindings";
import { Tag } from "../components/Tag";
import { count, formatNumber } from "../lib/format";
import { goTo, usePlace } from "../state/navigation";
import { targetKey } from "../state/queries";
import { type TargetInfo, useTargets } from "../state/targets";
import { useAttention } from "../state/tokenQueries";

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
  const attention = useAttention(target, isReady && isInView && !isCurrent);
  const badge = attention && badgeOf(attention);

  return (
    <button
      ref={link}
      type="button"
      className="sidebar-link"
      aria-current={isCurrent}
      aria-label={target.kind === "local" ? name : `${name} ${label}`}
      aria-description={badge?.title}
      onClick={() => goTo(target)}
    >
      <span className="sidebar-name" title={name}>
        {name}
      </span>
      {target.kind === "remote" && <Tag tone={tone}>{label}</Tag>}
      {badge && (
        <Tag tone="warn" title={badge.title}>
          {badge.text}
        </Tag>
      )}
    </button>
  );
}

function badgeOf({ count: tokens, unknown }: Attention): { text: string; title: string } | null {
  const title = `${count(tokens, "token needs", "tokens need")} attention`;
  if (unknown === 0) return tokens > 0 ? { text: formatNumber(tokens), title } : null;
  return {
    text: tokens > 0 ? `${formatNumber(tokens)}+` : "?",
    title: `${title}, and of ${count(unknown, "other")} too little is known to tell`,
  };
}
