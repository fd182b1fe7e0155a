/** Another system's bill, and which of its lines are charges of the account and period in hand. */
import { dollars, fromCents, money } from '#money';
import { groupBy } from '#outlook';
import { gistOf, type CircuitIds } from './circuit-ids.js';
import type { Expectation } from './expectation.js';
import { describeRows, type SetAside } from './report.js';

/** One amount of a bill. Text that the bill does not give is empty. */
export interface BillLine {
  readonly row: number;
  readonly circuitId: string;
  readonly cents: bigint;
  readonly account: string;
  readonly planId: string;
  readonly description: string;
  /** For the amount of a column of taxes, that column's heading. */
  readonly tax?: string;
  /** Whatever else tells two lines of one circuit apart, such as their USOCs, locations and dates. */
  readonly marks: string;
  /** Set if the bill says that the line is a recurring charge, or a correction of an earlier month. */
  readonly section?: 'recurring' | 'corrections';
  /** The first cell of the row, where a word such as `Total` may stand whatever the column. */
  readonly label?: string;
}

export interface Bill {
  readonly lines: readonly BillLine[];
  readonly notes: readonly string[];
}

export function centsOf(items: readonly { readonly cents: bigint }[]): bigint {
  let sum = 0n;
  for (const { cents } of items) sum += cents;
  return sum;
}

export const rowsOf = (lines: readonly BillLine[]): number[] =>
  [...new Set(lines.map(({ row }) => row))].sort((a, b) => a - b);

export const inDollars = (cents: bigint): string => dollars(money(fromCents(cents)));

const TOTAL_OF = 'grand|sub|page|invoice|bill|account|circuit|ban';
const AFTER_TOTAL = 'for|of|due|amount|charges?|current|new|this|billed|monthly|recurring|mrc|nrc|tax|taxes';
const TOTAL = new RegExp(String.raw`^\W*(?:(?:${TOTAL_OF})[\s-]*)?totals?(?:\W*$|\s*:|\s+(?:${AFTER_TOTAL})\b)`, 'i');
const ENDS_IN_TOTAL = /\s(?:sub-?)?totals?\W*$/i;
const BALANCES = '(?:previous|prior|past due|opening) balance|balance (?:due|forward|brought)|amount due';
const BALANCE = new RegExp(String.raw`^\W*(?:${BALANCES}|payments?(?:\W*$|\W+(?:received|applied|thank)))`, 'i');

function summaryKindOf(line: BillLine, ids: CircuitIds): 'total' | 'balance' | undefined {
  const isOurs = ids.find(line.circuitId).length > 0;
  const texts = isOurs ? [line.description] : [line.circuitId, line.description, line.label ?? ''];
  if (texts.some((text) => TOTAL.test(text) || (!isOurs && ENDS_IN_TOTAL.test(text)))) return 'total';
  return !isOurs && texts.some((text) => BALANCE.test(text)) ? 'balance' : undefined;
}

/** Finds the rows that sum up others, with or without a label. */
function summariesAmong(lines: readonly BillLine[], ids: CircuitIds): Map<BillLine, 'total' | 'balance'> {
  const summaries = new Map<BillLine, 'total' | 'balance'>();
  for (const line of lines) {
    const kind = summaryKindOf(line, ids);
    if (kind !== undefined) summaries.set(line, kind);
  }
  if (summaries.size > 0) {
    // A circuit's only line is its charge, even if the bill calls it a total.
    const itemised = new Set(lines.filter((line) => !summaries.has(line)).map(({ circuitId }) => gistOf(circuitId)));
    for (const line of summaries.keys())
      if (ids.find(line.circuitId).length > 0 && !itemised.has(gistOf(line.circuitId))) summaries.delete(line);
  }
  const charges = lines.filter((line) => !summaries.has(line));
  const last = charges.filter(({ row }) => row === charges.at(-1)?.row);
  const isBare = last.every(({ circuitId, description, planId }) => circuitId + description + planId === '');
  if (isBare && charges.length > last.length && centsOf(charges) === 2n * centsOf(last))
    for (const line of last) summaries.set(line, 'total');
  return summaries;
}

/** A bill's account is ours if it has our id or BAN. If none does, those that hold one of our circuits are. */
function otherAccounts(lines: readonly BillLine[], ours: Expectation, ids: CircuitIds, notes: string[]): Set<string> {
  const byAccount = groupBy(lines, ({ account }) => account);
  byAccount.delete('');
  const named = [...byAccount.keys()];
  const names = [ours.accountId, ...(ours.ban === undefined ? [] : [ours.ban])];
  let own = named.filter((account) => names.includes(account));
  if (own.length === 0) own = named.filter((account) => names.map(gistOf).includes(gistOf(account)));
  if (own.length === 0 && named.length > 0) {
    own = named.filter((account) => byAccount.get(account)?.some(({ circuitId }) => ids.find(circuitId).length > 0));
    if (own.length === 0) own = named;
    notes.push(
      `No row names the account ${names.join(' or ')}, so the rows of ${own.slice(0, 10).join(', ')} were taken as its.`,
    );
  }
  for (const account of own) byAccount.delete(account);
  return new Set(byAccount.keys());
}

const SET_ASIDE_AS: Record<SetAside['reason'], string> = {
  total: 'totals',
  balance: 'balances and payments',
  'other-account': 'charges of other accounts',
  'earlier-month': 'corrections of earlier months, which only the ledger can confirm',
};

/** Parts the charges to compare from the rows to set aside, and says what was set aside. */
export function sortOut(
  { lines }: Bill,
  ours: Expectation,
  ids: CircuitIds,
): { charges: BillLine[]; setAside: SetAside[]; notes: string[] } {
  const notes: string[] = [];
  const summaries = summariesAmong(lines, ids);
  const itemised = lines.filter((line) => !summaries.has(line));
  const others = otherAccounts(itemised, ours, ids, notes);
  const byReason = groupBy(lines, (line): SetAside['reason'] | undefined => {
    if (summaries.has(line)) return summaries.get(line);
    if (others.has(line.account)) return 'other-account';
    return line.section === 'corrections' && !ours.isBooked ? 'earlier-month' : undefined;
  });
  const setAside = [...byReason].flatMap(([reason, group]) => {
    if (reason === undefined) return [];
    const [rows, cents] = [rowsOf(group), centsOf(group)];
    notes.push(`Set aside as ${SET_ASIDE_AS[reason]}: ${describeRows(rows)}, ${inDollars(cents)}.`);
    return { reason, rows, amount: fromCents(cents) };
  });
  // A tax is no part of what the tariff charges for a circuit, so it is compared apart.
  const charges = (byReason.get(undefined) ?? []).map((line) =>
    line.tax === undefined ? line : { ...line, circuitId: '', description: line.tax },
  );
  return { charges, setAside, notes };
}
