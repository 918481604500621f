import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import {
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useId,
  useMemo,
  useRef,
} from "react";
import { useScrollReset } from "../lib/useScrollReset";

export interface Column<Item> {
  id: string;
  header: ReactNode;
  /** Columns without a width share what is left. */
  width?: number | string;
  className?: string;
  cell: (item: Item) => ReactNode;
  sort?: { direction: "ascending" | "descending" | undefined; onPress: () => void };
}

interface VirtualTableProps<Item> {
  label: string;
  items: readonly Item[];
  getKey: (item: Item) => string;
  columns: readonly Column<Item>[];
  rowHeight: number;
  /** Stands for the search, filter and sort. When it changes, the table scrolls to its top. */
  viewKey?: string;
  /** With `onActivate`, a click or the arrow keys choose one row. */
  activeKey?: string | null;
  onActivate?: (item: Item) => void;
  /** Called for keys that do not move the active row. */
  onRowKey?: (item: Item, event: KeyboardEvent) => void;
  /** Called when the last row is drawn, to load more. */
  onEndReached?: () => void;
}

const HEADER_HEIGHT = 32;
const PAGE_ROWS = 10;

/** A table that fills its flex column and draws only the rows in view. */
export function VirtualTable<Item>({
  label,
  items,
  getKey,
  columns,
  rowHeight,
  viewKey,
  activeKey,
  onActivate,
  onRowKey,
  onEndReached,
}: VirtualTableProps<Item>): ReactNode {
  const id = useId();
  const scroller = useRef<HTMLElement>(null);
  useScrollReset(scroller, viewKey);
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 3,
    scrollMargin: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
  });
  const drawn = virtualizer.getVirtualItems();
  const first = drawn[0]?.index ?? 0;
  const end = first + drawn.length;
  const activeIndex = useMemo(
    () => (activeKey ? items.findIndex((item) => getKey(item) === activeKey) : -1),
    [items, getKey, activeKey],
  );

  const showActive = useEffectEvent(
    () => activeIndex >= 0 && virtualizer.scrollToIndex(activeIndex),
  );
  const listedKey = activeIndex >= 0 ? activeKey : null;
  useEffect(() => {
    if (listedKey) showActive();
  }, [listedKey]);

  const reachEnd = useEffectEvent(() => onEndReached?.());
  useEffect(() => {
    if (end > 0 && end === items.length) reachEnd();
  }, [end, items.length]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const moves: Record<string, number> = {
      ArrowDown: activeIndex + 1,
      ArrowUp: activeIndex - 1,
      PageDown: activeIndex + PAGE_ROWS,
      PageUp: activeIndex - PAGE_ROWS,
      Home: 0,
      End: items.length - 1,
    };
    const move = moves[event.key];
    const item =
      items[move === undefined ? activeIndex : Math.max(0, Math.min(move, items.length - 1))];
    if (item === undefined) return;
    if (move === undefined) {
      onRowKey?.(item, event);
    } else {
      event.preventDefault();
      onActivate?.(item);
    }
  }

  const grid = onActivate && {
    role: "grid",
    tabIndex: 0,
    onKeyDown,
    "aria-activedescendant":
      activeIndex >= first && activeIndex < end ? `${id}-${activeIndex}` : undefined,
  };
  return (
    <section
      ref={scroller}
      className="table-scroll"
      aria-label={label}
      tabIndex={grid ? undefined : 0}
    >
      {/* A fixed height keeps the scroll position from resetting while rows are swapped. */}
      <div style={{ minHeight: HEADER_HEIGHT + items.length * rowHeight }}>
        <table className="table" aria-label={label} aria-rowcount={items.length + 1} {...grid}>
          <thead>
            <tr aria-rowindex={1}>
              {columns.map((column) => (
                <HeaderCell key={column.id} column={column} />
              ))}
            </tr>
          </thead>
          <tbody>
            <Spacer height={first * rowHeight} />
            {items.slice(first, end).map((item, offset) => (
              <tr
                key={getKey(item)}
                id={`${id}-${first + offset}`}
                aria-rowindex={first + offset + 2}
                aria-selected={grid && first + offset === activeIndex}
                style={{ height: rowHeight }}
                onClick={() => onActivate?.(item)}
              >
                {columns.map((column) => (
                  <td key={column.id} className={column.className}>
                    {column.cell(item)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}

function HeaderCell<Item>({ column }: { column: Column<Item> }): ReactNode {
  const { header, width, className, sort } = column;
  return (
    <th scope="col" className={className} style={{ width }} aria-sort={sort?.direction}>
      {sort ? (
        <button type="button" className="sort" onClick={sort.onPress}>
          {header}
          {sort.direction === "ascending" && <ArrowUp />}
          {sort.direction === "descending" && <ArrowDown />}
        </button>
      ) : (
        header
      )}
    </th>
  );
}

function Spacer({ height }: { height: number }): ReactNode {
  // WebKit gives a row without a cell no height.
  return (
    height > 0 && (
      <tr aria-hidden>
        <td className="table-spacer" style={{ height }} />
      </tr>
    )
  );
}
