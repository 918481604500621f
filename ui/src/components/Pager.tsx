import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Pagination } from "../bindings";
import { formatNumber } from "../lib/format";
import { Button } from "./Button";

interface PagerProps {
  /** Of the rows on show, which lag behind `page` while it loads. */
  pagination: Pagination;
  page: number;
  onPage: (page: number) => void;
  /** Shown before the buttons. */
  children?: ReactNode;
}

/** The footer of a list that comes in pages. */
export function Pager({ pagination, page, onPage, children }: PagerProps): ReactNode {
  return (
    <div className="pager row">
      <small className="grow">
        Page {formatNumber(pagination.page)} of {formatNumber(pagination.pageCount)}
      </small>
      {children}
      <Button
        isSmall
        icon={<ChevronLeft />}
        aria-label="Previous page"
        isDisabled={page === 1}
        onPress={() => onPage(page - 1)}
      />
      <Button
        isSmall
        icon={<ChevronRight />}
        aria-label="Next page"
        isDisabled={page >= pagination.pageCount}
        onPress={() => onPage(page + 1)}
      />
    </div>
  );
}
