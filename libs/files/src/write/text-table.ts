import { printable } from './printable.js';

/** Aligned columns that are safe for a terminal, each row with its line end. `alignRight` takes headings or indexes. */
export function textTable(
  headings: readonly string[],
  rows: readonly (readonly (string | null)[])[],
  { alignRight = [] }: { alignRight?: readonly (string | number)[] } = {},
): string {
  const lines = [headings, ...rows].map((row) => row.map((cell) => printable(cell ?? '')));
  const columns = headings.map((heading, index) => {
    const width = lines.reduce((widest, line) => Math.max(widest, line[index]?.length ?? 0), 0);
    const isRight = alignRight.includes(heading) || alignRight.includes(index);
    return (cell = ''): string => (isRight ? cell.padStart(width) : cell.padEnd(width));
  });
  const render = (line: string[]): string => columns.map((padded, index) => padded(line[index])).join('  ');
  return lines.map((line) => `${render(line).trimEnd()}\n`).join('');
}
