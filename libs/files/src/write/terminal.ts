/**
 * Escapes the characters that a terminal would obey: control characters, and those that change the direction of text.
 */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Formats rows as aligned columns that are safe to print. `alignRight` names columns by heading or by index. */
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
