/** Writes a reconciliation in each of its formats. */
import { longMonth } from '#documents';
import { groupThousands } from '#money';
import { describeRows, DIFFERENCE_TITLES, type Difference, type Item, type Reconciliation } from '#reconciliation';
import { csvLine, csvLines, type CsvCell } from './csv-line.js';
import { printable, textTable } from './terminal.js';
import { workbookOf, type Sheet } from './workbook.js';
import { inBatches } from './write-entries.js';

export const RECONCILIATION_FORMATS = ['table', 'json', 'csv', 'xlsx'] as const;
export type ReconciliationFormat = (typeof RECONCILIATION_FORMATS)[number];

type Column<Row> = readonly [name: string, heading: string, width: number, cell: (row: Row) => CsvCell];

const CIRCUIT: Column<Item> = ['circuitId', 'Circuit', 28, ({ circuitId }): CsvCell => circuitId];
const BILLED: Column<Item> = ['billed', 'Billed', 13, ({ billed }): CsvCell => ({ number: billed })];
const ROWS: Column<Item> = ['rows', 'Rows of the bill', 16, ({ rows }): CsvCell => rows.join(' ') || null];
const EVIDENCE: Column<Item>[] = [
  ['clause', 'Tariff clause', 16, ({ clause }): CsvCell => clause],
  ['working', 'Working', 70, ({ working }): CsvCell => working],
  ['planId', 'Plan', 16, ({ planId }): CsvCell => planId],
  ['billedAs', 'Id on the bill', 28, ({ billedAs }): CsvCell => billedAs.join(', ') || null],
];
const FIGURES: Column<Difference>[] = [
  CIRCUIT,
  ROWS,
  BILLED,
  ['expected', 'Expected', 13, ({ expected }): CsvCell => ({ number: expected })],
  ['difference', 'Difference', 13, ({ difference }): CsvCell => ({ number: difference })],
];

const reasonFor = ({ detail, cause }: Difference): string | null =>
  [detail, cause?.message].filter(Boolean).join(' ') || null;

const CSV_COLUMNS: Column<Difference>[] = [
  ['kind', '', 0, ({ kind }): CsvCell => kind],
  ...FIGURES,
  ['cause', '', 0, ({ cause }): CsvCell => cause?.code ?? null],
  ['explanation', '', 0, reasonFor],
  ...EVIDENCE,
];
const SHEET_COLUMNS: Column<Difference>[] = [
  ['kind', 'Kind', 26, ({ kind }): CsvCell => DIFFERENCE_TITLES[kind]],
  ...FIGURES,
  ['explanation', 'Likely cause', 70, reasonFor],
  ...EVIDENCE,
];

function* cellsOf<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Generator<CsvCell[][]> {
  for (const batch of inBatches(rows)) yield batch.map((row) => columns.map(([, , , cell]) => cell(row)));
}

/** The file has no row of totals, so that its column of differences adds up to billed less expected. */
function* asCsv({ differences }: Reconciliation): Generator<string> {
  yield csvLine(CSV_COLUMNS.map(([name]) => name));
  for (const batch of cellsOf(differences, CSV_COLUMNS)) yield csvLines(batch);
}

function totalsOf(report: Reconciliation): [label: string, amount: string][] {
  const totals: [string, string][] = [
    ['Billed', report.billed],
    ['Expected', report.expected],
    ['Billed less expected', report.difference],
    ['Overbilled', report.overbilled],
    ['Underbilled', report.underbilled],
  ];
  return report.unrated.length > 0
    ? [...totals, ['Billed besides, with no rate to check it by', report.unchecked]]
    : totals;
}

function asWorkbook(report: Reconciliation): AsyncGenerator<Uint8Array> {
  const sheet = <Row>(name: string, rows: readonly Row[], columns: readonly Column<Row>[]): Sheet => ({
    name,
    columns: columns.map(([, heading, width]) => ({ heading, width })),
    batches: cellsOf(rows, columns),
  });
  const summary: CsvCell[][] = [
    ['Account', report.accountId],
    ['Period', longMonth(report.period)],
    ['Lines compared', { number: String(report.lines) }],
    [],
    ...totalsOf(report).map(([label, number]) => [label, { number }]),
    [],
    ...report.kinds.map(({ kind, count, difference }) => [
      `${DIFFERENCE_TITLES[kind]} (${count})`,
      { number: difference },
    ]),
  ];
  const headings = [
    { heading: 'Bill compared with the tariff', width: 42 },
    { heading: 'US dollars', width: 24 },
  ];
  return workbookOf([
    { name: 'Summary', columns: headings, batches: [summary] },
    sheet('Differences', report.differences, SHEET_COLUMNS),
    ...(report.unrated.length > 0 ? [sheet('Not checked', report.unrated, [CIRCUIT, ROWS, BILLED, ...EVIDENCE])] : []),
    sheet('Notes', report.notes, [['note', 'How the bill was read', 140, (note): CsvCell => note]]),
  ]);
}

/** The figures are in columns, and each row's reasons stand below it, because they are too long for a column. */
function tableWithReasons<Row extends Item>(
  rows: readonly Row[],
  figures: Record<string, (row: Row) => string>,
  title: (row: Row) => string,
  reason: (row: Row) => string | null = (): null => null,
): string {
  const cells = rows.map((row) => [
    title(row),
    row.circuitId ?? '(no circuit)',
    ...Object.values(figures).map((figure) => groupThousands(figure(row))),
    row.rows.length > 0 ? describeRows(row.rows) : '',
  ]);
  const names = Object.keys(figures);
  const [head = '', ...lines] = textTable(['kind', 'circuit', ...names, 'on the bill'], cells, {
    alignRight: names,
  }).split('\n');
  const paragraphs = rows.map((row, at) => {
    const below = [row.clause === null ? row.working : `${row.working} [${row.clause}]`, reason(row)];
    return [lines[at], ...below.flatMap((text) => (text ? `    ${printable(text)}` : []))].join('\n');
  });
  return `${head}\n${paragraphs.join('\n')}\n\n`;
}

function* asTable(report: Reconciliation): Generator<string> {
  const { differences, unrated, accountId, period } = report;
  const billed = (row: Item): string => row.billed;
  if (differences.length === 0) yield `No differences${unrated.length > 0 ? ' in what could be checked' : ''}.\n\n`;
  else
    yield tableWithReasons(
      differences,
      { billed, expected: (row) => row.expected, difference: (row) => row.difference },
      ({ kind }) => kind,
      reasonFor,
    );
  if (unrated.length > 0) yield tableWithReasons(unrated, { billed }, () => 'not checked');
  const totals = totalsOf(report).map(([label, amount]) => [label, groupThousands(amount)]);
  yield textTable([`${accountId}, ${longMonth(period)}`, 'dollars'], totals, { alignRight: [1] });
}

const WRITERS = {
  table: asTable,
  json: (report: Reconciliation): string[] => [`${JSON.stringify(report, null, 2)}\n`],
  csv: asCsv,
  xlsx: asWorkbook,
};

export const writeReconciliation = (
  report: Reconciliation,
  format: ReconciliationFormat,
): Iterable<string> | AsyncIterable<Uint8Array> => WRITERS[format](report);
