/** This file tells a report's furniture, such as titles, totals and page numbers, from its data. */
import type { GridRow } from './grid.js';

type Cells = readonly string[];

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

const SHORT = 200;
const FIGURE = /^[-\u2212(]?(?:US\$|USD|\$)? ?[-(]?\d[\d.,' \u00a0]*(?:USD|\$)?[-)]?$/;
const DATE = /^(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4})/i;
const COUNT = anyOf(
  /^\(?\d[\d,]* (?:row|record|circuit|order|event|item|line|rate)(?:s|\(s\))?(?: selected| affected)?\)?\.?$/,
  /^(?:(?:row |record )?count|(?:number of )?(?:rows|records|circuits|orders)) ?[:=] ?\d[\d,]*$/,
);
const TOTAL = anyOf(
  /^(?:.+ )?(?:sub-?)?totals?$/,
  /^(?:grand |sub[- ]?)?totals?(?: ?[:(-] .*| ?\(.*\)|:.*)$/,
  /^(?:grand |sub[- ]?)?totals? (?:for|of|due|charges|amount|billed|monthly|current|this|all)\b.*$/,
  /^(?:grand |sub[- ]?)?totals? (?:rows|records|circuits|orders)\b.*$/,
  /^(?:sum|count|(?:row|record) count)$/,
);
const FOOTER = anyOf(
  /^page \d+(?: ?(?:of|\/) ?\d+)?$/,
  /^end of (?:report|file|data|list)/,
  /^(?:report )?(?:generated|printed|exported|created|prepared|run)(?::| (?:on|at|by|from|date)\b| \d)/,
  /^(?:(?:source|notes?):|confidential$|continued|sep=.?$)/,
);
const RULE = /^[-=_*+ ]{3,}$/;

export const filledOf = (cells: Cells): string[] => cells.filter((cell) => cell !== '');

const isFigure = (cell: string): boolean => cell.length < SHORT && FIGURE.test(cell);
export const isDateLike = (cell: string): boolean => DATE.test(cell);
const bare = (cell: string): string => cell.slice(0, SHORT).replace(/^[-=*#( ]+|[-=*: ]+$/g, '');

/** A label such as `Grand total`, with nothing but figures beside it. */
export function isLabelledTotal(cells: Cells): boolean {
  const label = cells.find((cell) => cell !== '' && /[a-z]{3}/i.test(cell) && !isFigure(cell));
  if (label === undefined || !TOTAL.test(bare(label))) return false;
  return filledOf(cells).every((cell) => cell === label || cell === '-' || isFigure(cell) || COUNT.test(cell));
}

/** A total whose label comes first may also have a remark, in a column that is not read. */
export function isRemarkedTotal(cells: Cells, isRead: readonly boolean[]): boolean {
  return TOTAL.test(bare(cells[0] ?? '')) && isLabelledTotal(cells.filter((_, at) => at === 0 || isRead[at] === true));
}

function inMillionths(cell: string): bigint | undefined {
  const [, whole, decimals = ''] = /^(\d{1,15})(?:\.(\d{1,6}))?$/.exec(cell.replace(/[$,]/g, '')) ?? [];
  return whole === undefined ? undefined : BigInt(whole + decimals.padEnd(6, '0'));
}

/** A row with no label counts as a total only if each of its cells is the sum of the column above it. */
export function isSumOf(cells: Cells, rows: readonly GridRow[]): boolean {
  if (rows.length < 2 || cells[0] !== '' || !filledOf(cells).every(isFigure)) return false;
  const sumAt = (at: number): bigint => rows.reduce((sum, row) => sum + (inMillionths(row.cells[at] ?? '') ?? 0n), 0n);
  return cells.every((cell, at) => cell === '' || inMillionths(cell) === sumAt(at));
}

/** A page number, a count of rows, a ruled line or the like. */
export function isFooter(cells: Cells): boolean {
  const isRemark = (cell: string): boolean => RULE.test(cell) || COUNT.test(cell) || FOOTER.test(bare(cell));
  // A database's shell underlines each heading, so the rule under `id` is short.
  const isUnderline = cells.some((cell) => RULE.test(cell)) && cells.every((cell) => /^-*$/.test(cell));
  return isUnderline || cells.every((cell) => cell === '' || isRemark(cell));
}

/** A title's text without its page number, by which it is known again on a later page. */
export const titleKey = (cells: Cells): string =>
  filledOf(cells)
    .join(' ')
    .replace(/page \d+/gi, 'page');

function kindOf(cell: string): 'date' | 'figure' | 'text' {
  if (isDateLike(cell)) return 'date';
  return isFigure(cell) ? 'figure' : 'text';
}

/** Whether a row above the header resembles the rows below it, or fills the header's columns if there are none. */
export function resemblesData(cells: Cells, below: readonly GridRow[], width: number): boolean {
  const filled = filledOf(cells);
  if (filled.length < Math.min(2, width) || isFooter(cells) || isLabelledTotal(cells)) return false;
  if (filled.some((cell) => cell.endsWith(':'))) return false;
  const hasValue = filled.some((cell) => kindOf(cell) !== 'text');
  if (below.length === 0) return filled.length * 2 > width && filled.some((cell) => /\d/.test(cell));
  return below.some(({ cells: other }) => {
    const same = cells.filter((cell, at) => cell !== '' && cell === other[at]).length;
    const alike = cells.filter((cell, at) => cell !== '' && other[at] && kindOf(cell) === kindOf(other[at])).length;
    const isAsFull = alike * 4 >= filled.length * 3 && alike * 4 >= filledOf(other).length * 3;
    return same >= 2 || (isAsFull && (hasValue || same > 0));
  });
}
