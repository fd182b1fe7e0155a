/** Writes an invoice in each of its formats, as a stream. */
import { createHash } from 'node:crypto';
import {
  INVOICE_SECTIONS,
  invoiceLineSchema,
  invoiceTitle,
  type Invoice,
  type InvoiceHead,
  type InvoiceLine,
} from '#documents';
import { csvLine, csvLines, type CsvCell } from './csv-line.js';
import { safeFileName } from './file-name.js';
import { invoicePdf } from './pdf/invoice.js';
import { workbookOf, type WorkbookCell } from './workbook.js';
import { zipOf, type ZippedFile } from './zip.js';

export const INVOICE_FORMATS = ['pdf', 'xlsx', 'csv', 'json'] as const;
export type InvoiceFormat = (typeof INVOICE_FORMATS)[number];

const LINE_COLUMNS = invoiceLineSchema.keyof().options;
/** Each row names its invoice, so that several files can be joined, and a draft's rows cannot pass for final. */
const HEAD_COLUMNS = ['number', 'status', 'accountId', 'period'] as const;
const COLUMNS = [...HEAD_COLUMNS, ...LINE_COLUMNS];
const WIDTHS: Partial<Record<(typeof COLUMNS)[number], number>> = {
  number: 24,
  status: 8,
  period: 9,
  section: 12,
  circuitId: 28,
  date: 12,
  kind: 22,
  description: 40,
  working: 60,
  cause: 50,
};

const cellsOf = (head: InvoiceHead, line: InvoiceLine): CsvCell[] => [
  ...HEAD_COLUMNS.map((name) => head[name]),
  ...LINE_COLUMNS.map((name) => (name === 'amount' && line.amount !== null ? { number: line.amount } : line[name])),
];

/** The file has no row of totals, so that its amount column adds up to the total. */
async function* asCsv({ head, lines }: Invoice): AsyncGenerator<string> {
  yield csvLine(COLUMNS);
  for await (const batch of lines) yield csvLines(batch.map((line) => cellsOf(head, line)));
}

async function* asJson({ head, lines }: Invoice): AsyncGenerator<string> {
  const startOfUnrated = '\n],"unrated":[';
  yield `${JSON.stringify(head).slice(0, -1)},"lines":[`;
  let [separator, isAmongUnrated] = ['', false];
  for await (const batch of lines) {
    let text = '';
    for (const line of batch) {
      if (line.section === 'unrated' && !isAmongUnrated) [separator, isAmongUnrated] = [startOfUnrated, true];
      text += `${separator}\n${JSON.stringify(line)}`;
      separator = ',';
    }
    yield text;
  }
  yield `${isAmongUnrated ? '' : startOfUnrated}\n]}\n`;
}

function summaryRows(head: InvoiceHead): WorkbookCell[][] {
  const { carrier, customer } = head;
  return [
    ['Status', head.status],
    ...head.notes.map((note) => ['Note', note]),
    ['From', carrier?.name ?? null],
    ...(carrier?.address ?? []).map((line) => [null, line]),
    ['Bill to', customer.name],
    ...customer.address.map((line) => [null, line]),
    ['Account', head.accountId],
    ['Billing account number', customer.ban],
    ['Period', head.period],
    ['Date', { date: head.issuedOn }],
    ['Due', { date: head.dueOn }],
    [],
    ...head.sections.map(({ section, amount }) => [INVOICE_SECTIONS[section], { number: amount }]),
    ['Total, US dollars', { number: head.total }],
  ];
}

function asWorkbook({ head, lines }: Invoice): AsyncGenerator<Uint8Array> {
  const dateColumn = COLUMNS.indexOf('date');
  async function* batches(): AsyncGenerator<WorkbookCell[][]> {
    for await (const batch of lines)
      yield batch.map((line) => (cellsOf(head, line) as WorkbookCell[]).with(dateColumn, { date: line.date }));
  }
  return workbookOf([
    { name: 'Lines', columns: COLUMNS.map((heading) => ({ heading, width: WIDTHS[heading] })), batches: batches() },
    {
      name: 'Summary',
      columns: [invoiceTitle(head), head.number].map((heading) => ({ heading, width: 36 })),
      batches: [summaryRows(head)],
    },
  ]);
}

const WRITERS = { pdf: invoicePdf, xlsx: asWorkbook, csv: asCsv, json: asJson };

export const writeInvoice = (invoice: Invoice, format: InvoiceFormat): AsyncIterable<string | Uint8Array> =>
  WRITERS[format](invoice);

/** A file's name without its extension. An id that is not plain gets a hash, so that no two accounts share a name. */
export function invoiceFileName({ period, accountId }: InvoiceHead): string {
  if (/^[a-z\d_-]{1,34}$/.test(accountId)) return `invoice-${period}-${accountId}`;
  const hash = createHash('sha256').update(accountId).digest('hex').slice(0, 10);
  return `invoice-${period}-${Array.from(safeFileName(accountId)).slice(0, 23).join('')}-${hash}`;
}

async function* pdfsOf(invoices: AsyncIterable<Invoice>): AsyncGenerator<ZippedFile> {
  for await (const invoice of invoices)
    yield { name: `${invoiceFileName(invoice.head)}.pdf`, content: invoicePdf(invoice), isStored: true };
}

export const zipInvoices = (invoices: AsyncIterable<Invoice>): AsyncGenerator<Uint8Array> => zipOf(pdfsOf(invoices));
