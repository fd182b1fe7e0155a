/** Reads another system's bill, from CSV or a workbook. */
import { Refusal, type Problem } from '#contract';
import { dollars, fromCents, money, toAmount, toCents } from '#money';
import type { Bill, BillLine } from '#reconciliation';
import { readAmounts } from './cells.js';
import { describeColumns, matchColumns, type ColumnMatch, type MatchedColumn } from './columns.js';
import type { GridRow } from './grid.js';
import { listed, Notes, quoted } from './notes.js';
import type { ReadingOptions } from './options.js';
import { readSheet } from './sheet.js';

const words = (text: string): string[] => text.split(', ');

const USUAL_HEADINGS = {
  circuitId: words(
    'ECCKT, ECCKT ID, EC Circuit ID, Circuit, Circuit Number, Circuit Name, ' +
      'Ckt ID, Ckt, CID, Carrier Circuit ID, Vendor Circuit ID, Service ID',
  ),
  amount: words(
    'Billed Amount, Amount Billed, Charge Amount, Line Amount, Extended Amount, ' +
      'Net Amount, Amt, Billed, Total Charges, Total Charge, Total Amount, ' +
      'Total Billed, Line Total, Total, Current Charges, Charges, Charge, Cost',
  ),
  mrc: words(
    'MRC Amount, MRCs, Monthly Recurring Charge, Monthly Recurring, ' +
      'Monthly Charge, Monthly Charges, Monthly, Recurring, Recurring Charges',
  ),
  nrc: words(
    'NRC Amount, NRCs, Nonrecurring Charge, Nonrecurring Charges, Nonrecurring, One-Time Charge, One-Time Charges, One-Time',
  ),
  other: words(
    'OCC, OC&C, Other Charges and Credits, Other Charges, Adjustment, Adjustments, Fractional Charges, Prorated',
  ),
  credit: words('Credits, Credit Amount'),
  tax: words('Taxes, Tax Amount, Taxes and Surcharges, Taxes & Surcharges, Taxes and Fees, Taxes & Fees, Surcharges'),
  accountId: words('BAN, Billing Account Number, Billing Account, Account Number, Account, Acct Number, Acct'),
  planId: [],
  description: words(
    'Charge Description, USOC Description, Item Description, Service Description, Desc, Item, Details, Phrase',
  ),
  type: words('Section, Charge Type, Line Type, Category, CR/DR, DR/CR'),
  usoc: words('USOC Code, Charge Code, Rate Element, Element, Product Code'),
  location: words('End, Circuit End, A/Z, Circuit Location, CKL, CKLT, Loc, CLLI, Site, Service Address, Address'),
  from: words(
    'From Date, Bill From, Service From, Period From, Period Start, ' +
      'Start Date, Start, Service Period, Charge Date, Date, Period',
  ),
  to: words('To Date, Thru, Thru Date, Through, Bill To Date, Service To, Period To, Period End, End Date'),
};
export type BillField = keyof typeof USUAL_HEADINGS;
export const BILL_FIELDS = Object.keys(USUAL_HEADINGS) as BillField[];

/** The columns that together make up a row's amount. */
const PARTS = ['mrc', 'nrc', 'other', 'credit', 'tax'] as const;
const MONEY_FIELDS = ['amount', ...PARTS] as const;
type MoneyField = (typeof MONEY_FIELDS)[number];
type Amounts = Partial<Record<MoneyField, bigint>>;

const MOST_PROBLEMS = 100;
const SAMPLES = 3;
const NO_AMOUNT = /^(?:[-–—]+|n\/a)$/i;

interface Source {
  readonly name: string;
  readonly bytes: Buffer;
}
export type BillOptions = ReadingOptions & { readonly column?: readonly string[] };
type Table = ReturnType<typeof readSheet> & ColumnMatch<BillField>;

function tableOf(source: Source, { column = [], ...options }: BillOptions): Table {
  const chosen = column.map((choice) => choice.slice(0, choice.lastIndexOf('=')).trim().toLowerCase());
  const fields = new Map<string, string | null>();
  const fieldOf = (heading: string): string | null => {
    if (!fields.has(heading)) fields.set(heading, matchColumns([heading], USUAL_HEADINGS).columns[0]?.field ?? null);
    return fields.get(heading) ?? null;
  };
  // A usual heading has no digit, which spares the look-up for nearly every cell of data.
  const knows = (heading: string): boolean =>
    chosen.includes(heading.toLowerCase()) || (!/^[^(]*\d/.test(heading) && fieldOf(heading) !== null);
  const isAmount = (heading: string): boolean => [null, ...MONEY_FIELDS].some((field) => field === fieldOf(heading));
  const reading = { ...options, isAmount, example: 'Circuit ID and Amount' };
  let sheet: ReturnType<typeof readSheet>;
  try {
    sheet = readSheet(source, { ...reading, knows });
  } catch (error) {
    if (!(error instanceof Refusal) || !error.message.includes('has no header')) throw error;
    // The row with the most words is then taken for the header, so that its columns can be named.
    sheet = readSheet(source, { ...reading, knows: (heading) => /^\p{L}\D*$/u.test(heading) });
  }
  return { ...sheet, ...matchColumns(sheet.headings, USUAL_HEADINGS, column) };
}

export type BillColumn = MatchedColumn & { samples: string[] };

/** What each column would be read as, even if the bill cannot be read so. */
export function readBillColumns(source: Source, options: BillOptions): BillColumn[] {
  const { columns, rows } = tableOf(source, options);
  const top = rows.slice(0, 50);
  return columns.map((column, at) => ({
    ...column,
    samples: [...new Set(top.map(({ cells }) => cells[at] ?? ''))].filter(Boolean).slice(0, SAMPLES),
  }));
}

function requireColumns({ positions, headings }: Table, where: string): void {
  const lacking = [
    ...(positions.circuitId === undefined ? ['circuitId'] : []),
    ...(MONEY_FIELDS.slice(0, 3).every((field) => positions[field] === undefined) ? ['amount'] : []),
  ];
  const found = listed(headings.filter(Boolean).slice(0, 40).map(quoted));
  const problems = lacking.map((field) => ({
    where,
    message:
      `has no column for ${field}; ` +
      `name one with --column 'Heading=${field}' (over HTTP, column). Its headings are ${found}`,
  }));
  if (problems.length > 0) throw new Refusal(problems);
}

/** All the money columns are read as one, so that they share their decimal mark. */
function amountsIn(
  rows: readonly GridRow[],
  table: Table,
  options: BillOptions,
  notes: Notes,
): { amounts: Amounts[]; problems: Problem[] } {
  const columns = MONEY_FIELDS.flatMap((field) => {
    const at = table.positions[field];
    return at === undefined ? [] : { field, at, heading: table.headings[at] };
  });
  const texts = rows.flatMap(({ cells }) => columns.map(({ at }) => cells[at]?.replace(NO_AMOUNT, '')));
  // A bill repeats a few amounts many times, so each is read once.
  const distinct = [...new Set(texts)];
  const values = new Map(readAmounts(distinct, options, table.usualMark).map((value, at) => [distinct[at], value]));
  const problems: Problem[] = [];
  const amounts = rows.map(({ number }, row) => {
    const found: Amounts = {};
    for (const [column, { field, heading }] of columns.entries()) {
      const read = values.get(texts[row * columns.length + column]);
      if (read === undefined) continue;
      const place = { where: `row ${number}`, field: heading };
      if ('error' in read) {
        problems.push({ ...place, message: read.error });
        continue;
      }
      if (read.assumed) notes.add({ ...place, message: read.assumed.message });
      const isInCents = read.value.at(-3) === '.';
      if (!isInCents) notes.add({ ...place, message: 'rounded to the cent' });
      found[field] = toCents(isInCents ? read.value : toAmount(money(read.value)));
    }
    return found;
  });
  return { amounts, problems };
}

/** A row's own amount counts. Its parts are used where it has none, or where they add up to it. */
function partsOf(amounts: Amounts, where: string, notes: Notes): [MoneyField, bigint][] {
  const parts: [MoneyField, bigint][] = [];
  let sum = 0n;
  for (const field of PARTS) {
    const written = amounts[field];
    if (written === undefined) continue;
    const cents = field === 'credit' && written > 0n ? -written : written;
    parts.push([field, cents]);
    sum += cents;
  }
  const { amount, tax = 0n } = amounts;
  if (amount === undefined || (parts.length > 0 && sum === amount))
    return parts.filter(([, cents], at) => cents !== 0n || at === 0);
  if (tax !== 0n && sum === tax)
    notes.add({ where, message: 'the tax is not added to the amount, which may include it' });
  else if (sum !== 0n)
    notes.add({ where, message: 'the amount is used, though the charges beside it add up to another' });
  return [['amount', amount]];
}

function linesOf(row: GridRow, amounts: Amounts, { positions, headings }: Table, notes: Notes): BillLine[] {
  const cell = (field: BillField): string => row.cells[positions[field] ?? -1] ?? '';
  const where = `row ${row.number}`;
  const parts = partsOf(amounts, where, notes);
  if (parts.length === 0) notes.add({ where, message: 'has no amount, and so bills nothing' });
  const type = cell('type');
  return parts.map(([field, written]) => {
    const isCredit = written > 0n && /^(?:cr|credits?)$/i.test(type);
    if (isCredit) notes.add({ where, message: 'is marked as a credit, and so was read as negative' });
    const isRecurring = field === 'mrc' || /^(?:mrc|recurring|monthly)/i.test(type);
    return {
      row: row.number,
      circuitId: cell('circuitId'),
      cents: isCredit ? -written : written,
      account: cell('accountId'),
      planId: cell('planId'),
      description: cell('description') || cell('usoc') || type,
      tax: field === 'tax' ? headings[positions.tax ?? -1] : undefined,
      marks: [field, type, cell('usoc'), cell('location'), cell('from'), cell('to')].join('\n'),
      section: type === 'corrections' ? type : isRecurring ? 'recurring' : undefined,
      label: row.cells[0],
    };
  });
}

/** A bill whose only total is not the sum of its lines may have lost some on the way. */
function checkTotal(table: Table, lines: readonly BillLine[], options: BillOptions, notes: Notes): void {
  const [total, another] = table.totals;
  if (total === undefined || another !== undefined) return;
  const [amounts = {}] = amountsIn([total], table, options, new Notes()).amounts;
  const stated = partsOf(amounts, '', new Notes()).map(([, cents]) => cents);
  const above = lines.filter(({ row }) => row < total.number).map(({ cents }) => cents);
  const totalOf = (cents: bigint[]): string => dollars(money(fromCents(cents.reduce((a, b) => a + b, 0n))));
  const [said, sum] = [totalOf(stated), totalOf(above)];
  if (stated.length > 0 && said !== sum)
    notes.add({
      where: `row ${total.number}`,
      message: `gives a total of ${said}, but the lines above it come to ${sum}`,
    });
}

export function readBill(source: Source, options: BillOptions = {}): Bill {
  const table = tableOf(source, options);
  requireColumns(table, source.name);
  const notes = new Notes();
  const { amounts, problems } = amountsIn(table.rows, table, options, notes);
  if (problems.length > 0)
    throw new Refusal(
      problems.slice(0, MOST_PROBLEMS).map((each) => ({ ...each, where: `${source.name}, ${each.where ?? ''}` })),
    );
  const lines = table.rows.flatMap((row, at) => linesOf(row, amounts[at] ?? {}, table, notes));
  checkTotal(table, lines, options, notes);
  return { lines, notes: [...describeColumns(table.columns), ...table.warnings, ...notes.warnings(source.name)] };
}
