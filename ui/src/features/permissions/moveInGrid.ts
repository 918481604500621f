import type { KeyboardEvent } from "react";

const PAGE_LINES = 10;

interface Position {
  line: number;
  column: number;
}

/** Moves the focus between the elements that have `data-cell="line,column"`, up to `last`. */
export function moveInGrid(
  event: KeyboardEvent<HTMLElement>,
  { line, column }: Position,
  last: Position,
): void {
  const moves: Record<string, [number, number]> = {
    ArrowUp: [line - 1, column],
    ArrowDown: [line + 1, column],
    ArrowLeft: [line, column - 1],
    ArrowRight: [line, column + 1],
    Home: [line, 0],
    End: [line, last.column],
    PageUp: [Math.max(line - PAGE_LINES, 0), column],
    PageDown: [Math.min(line + PAGE_LINES, last.line), column],
  };
  const move = moves[event.key];
  if (!move) return;
  event.preventDefault();
  event.currentTarget.querySelector<HTMLElement>(`[data-cell="${move.join()}"]`)?.focus();
}
