/** The bill's lines and our charges for one thing, and how they are set against each other and reported. */
import { fromCents } from '#money';
import { groupBy } from '#outlook';
import { centsOf, inDollars, rowsOf, type BillLine } from './bill.js';
import type { ExpectedCharge } from './expectation.js';
import { describeRows, type Difference, type DifferenceKind, type Item } from './report.js';

/** A charge with no rate has no cents. */
export type Charge = ExpectedCharge & { readonly cents: bigint };

export interface Comparison {
  readonly circuitId: string | null;
  readonly lines: readonly BillLine[];
  readonly charges: readonly Charge[];
}

export const excessOf = ({ lines, charges }: Comparison): bigint => centsOf(lines) - centsOf(charges);

export const isUnrated = ({ amount }: Charge): boolean => amount === null;

/** Two lines of one circuit are copies if these are equal. */
export const wordingOf = ({ cents, description, marks, planId }: BillLine): string =>
  `${cents}\n${description}\n${marks}\n${planId}`.toUpperCase().replace(/ +/g, '');

export function without<Each>(all: readonly Each[], some: readonly Each[]): Each[] {
  const gone = new Set(some);
  return all.filter((each) => !gone.has(each));
}

/** Strikes out each line that has the very amount of a charge, with that charge. */
export function unpaired({ circuitId, lines, charges }: Comparison): Comparison {
  const byAmount = groupBy(charges.filter((charge) => !isUnrated(charge)).reverse(), ({ cents }) => cents);
  const paired: Charge[] = [];
  const left = lines.filter(({ cents }) => {
    const charge = byAmount.get(cents)?.pop();
    if (charge) paired.push(charge);
    return charge === undefined && cents !== 0n;
  });
  return {
    circuitId,
    lines: left,
    charges: without(charges, paired).filter((charge) => charge.cents !== 0n || isUnrated(charge)),
  };
}

/** Names lines with their words and amounts, such as `row 9 (Late fee, $5.00)`. */
export function describeLines(lines: readonly BillLine[]): string {
  if (lines.length > 3) return describeRows(rowsOf(lines));
  return lines
    .map(({ row, description, cents }) => `row ${row} (${description && `${description}, `}${inDollars(cents)})`)
    .join(' and ');
}

export function itemOf({ circuitId, lines, charges }: Comparison): Item {
  const written = new Set(lines.map((line) => line.circuitId));
  const clauses = new Set(charges.flatMap(({ clause }) => clause ?? []));
  return {
    circuitId,
    billedAs: [...written].filter((id) => id !== circuitId && id !== ''),
    planId: charges.findLast(({ planId }) => planId !== null)?.planId ?? null,
    rows: rowsOf(lines),
    billed: fromCents(centsOf(lines)),
    clause: [...clauses].join(', ') || null,
    working: charges.map(({ description, working }) => `${description}: ${working}`).join(' | '),
  };
}

export function differenceOf(
  kind: DifferenceKind,
  comparison: Comparison,
  said: Partial<Pick<Difference, 'working' | 'detail' | 'cause'>> = {},
): Difference {
  const { circuitId, billed, ...item } = itemOf(comparison);
  const [expected, difference] = [fromCents(centsOf(comparison.charges)), fromCents(excessOf(comparison))];
  return { kind, circuitId, billed, expected, difference, ...item, detail: null, cause: null, ...said };
}
