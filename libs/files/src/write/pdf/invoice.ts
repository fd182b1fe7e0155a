/** Sets an invoice: a first page that sums up, and then a table for each section. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { firstOfMonth, lastOfMonth } from '#calendar';
import { dollars, INVOICE_SECTIONS, invoiceTitle, longDate, longMonth } from '#documents';
import type { Invoice, InvoiceHead, InvoiceLine, InvoiceSection } from '#documents';
import { groupThousands, negate, sumAmounts, type Amount } from '#money';
import { PAGE, Pages, type Cell, type RowStyle } from './pages.js';
import { COLORS, type TextStyle } from './typesetter.js';

const PLANS_IN_SUMMARY = 6;
const ROWS_PER_TURN = 25;
const LABEL: TextStyle = { size: 7.5, bold: true, color: COLORS.muted };
const DETAIL: TextStyle = { size: 8 };
const TOTAL_WIDTH = 150;
const ROOM_FOR_A_TOTAL = 30;

type Column = readonly [heading: string, width: number, text: (line: InvoiceLine) => string];

function explanationOf({ description, working, cause }: InvoiceLine): string {
  return [description, working, ...(cause === null ? [] : [`Cause: ${cause}`])].join('\n');
}

const CIRCUIT: Column = ['CIRCUIT', 112, ({ circuitId }): string => circuitId ?? '–'];
const CLAUSE: Column = ['CLAUSE', 72, ({ clause }): string => clause ?? ''];
const AMOUNT: Column = [
  'AMOUNT',
  76,
  ({ amount }): string => (amount === null ? 'no rate yet' : groupThousands(amount)),
];
/** An ordinary month's charge needs no more than its working, which keeps a long invoice to one line a circuit. */
const RECURRING_COLUMNS: Column[] = [
  CIRCUIT,
  ['CHARGE', 244, (line): string => (line.description === 'Monthly charge' ? line.working : explanationOf(line))],
  CLAUSE,
  AMOUNT,
];
const DATED_COLUMNS: Column[] = [
  CIRCUIT,
  ['DATE', 58, ({ date }): string => date],
  ['CHARGE', 186, explanationOf],
  CLAUSE,
  AMOUNT,
];

function sumRow(pages: Pages, label: string, amount: string, style: TextStyle, row: RowStyle): void {
  const cells: Cell[] = [
    { ...style, text: label, width: PAGE.width - TOTAL_WIDTH },
    { ...style, text: amount, width: TOTAL_WIDTH, align: 'right' },
  ];
  pages.row(cells, row);
}

function totalLabel({ type, status, unratedCount, complete }: InvoiceHead): string {
  if (!complete) return 'Posted so far';
  const label = status === 'draft' ? 'Expected total' : type === 'invoice' ? 'Total due' : 'Total';
  return unratedCount > 0 ? `${label}, without the charges not yet priced` : label;
}

function drawParties(pages: Pages, head: InvoiceHead): void {
  const { customer, period } = head;
  const top = pages.y;
  const facts = [
    ['Account', head.accountId],
    ...(customer.ban === null ? [] : [['Billing account no.', customer.ban]]),
    ['Period', `${longDate(firstOfMonth(period)).split(',')[0] ?? ''} to ${longDate(lastOfMonth(period))}`],
    ['Date', longDate(head.issuedOn)],
  ];
  let bottom = top;
  for (const [label = '', value = ''] of facts) {
    pages.textAt(label, PAGE.left + 250, bottom, 80, { size: 9, color: COLORS.muted });
    bottom = pages.textAt(value, PAGE.left + 330, bottom, PAGE.width - 330, { size: 9, align: 'right' }) + 3;
  }
  pages.y = pages.textAt(head.type === 'invoice' ? 'BILL TO' : 'CREDIT TO', PAGE.left, top, 230, LABEL) + 3;
  pages.column(customer.name, 230, { size: 12, bold: true });
  pages.y += 2;
  pages.column(customer.address.join('\n'), 230);
  // A very long address has turned the page, and left the facts behind.
  pages.y = (pages.y < top ? pages.y : Math.max(pages.y, bottom)) + 20;
}

function drawAmountDue(pages: Pages, head: InvoiceHead): void {
  const isCredit = head.type === 'credit-note';
  const owed = isCredit ? 'CREDIT TO YOUR ACCOUNT' : 'AMOUNT DUE';
  const label = head.status === 'final' ? owed : head.complete ? `EXPECTED ${owed}` : 'POSTED SO FAR';
  const hasDueDate = !isCredit && head.total !== '0.00';
  const band = (left: string, right: string, style: TextStyle, rightStyle = style): void => {
    const cells: Cell[] = [
      { text: '', width: 10 },
      { ...style, text: left, width: 294 },
      { ...rightStyle, text: right, width: 190, align: 'right' },
      { text: '', width: 10 },
    ];
    pages.row(cells, { fill: COLORS.tint, padding: 0 });
  };
  pages.need(80);
  band('', '', LABEL);
  band(label, hasDueDate ? 'DUE BY' : '', LABEL);
  const large = { size: 20, bold: true, color: COLORS.accent };
  const due = hasDueDate ? longDate(head.dueOn) : 'Nothing to pay';
  band(dollars(isCredit ? negate(head.total) : head.total), due, large, { size: 15, color: COLORS.accent });
  band('', '', LABEL);
  pages.y += 8;
  for (const text of head.notes) {
    pages.row([{ text, width: PAGE.width, size: 9, color: COLORS.warning }], { fill: COLORS.warningTint, padding: 7 });
    pages.y += 6;
  }
}

function drawSummary(pages: Pages, head: InvoiceHead): void {
  pages.heading(`Summary for ${longMonth(head.period)}`);
  pages.rule();
  const minor = (label: string, amount: Amount): void => {
    sumRow(pages, `     ${label}`, groupThousands(amount), { size: 8.5, color: COLORS.muted }, { padding: 2 });
  };
  for (const { section, amount, plans } of head.sections) {
    sumRow(pages, INVOICE_SECTIONS[section], dollars(amount), { size: 10 }, { padding: 6 });
    if (section === 'recurring') {
      const shown = plans.length > PLANS_IN_SUMMARY ? PLANS_IN_SUMMARY - 1 : plans.length;
      for (const plan of plans.slice(0, shown)) minor(plan.title, plan.amount);
      const rest = plans.slice(shown).map((plan) => plan.amount);
      if (rest.length > 0) minor(`${rest.length} more, listed in the details`, sumAmounts(rest));
      pages.y += 5;
    }
    pages.rule();
  }
  if (head.sections.length === 0)
    sumRow(pages, 'No charges in this period', '', { color: COLORS.muted }, { padding: 6 });
  drawTotal(pages, head);
  pages.y += 14;
  const small = { size: 8, color: COLORS.muted };
  if (head.type === 'invoice' && head.status === 'final' && head.total !== '0.00')
    pages.paragraph(`Please quote invoice ${head.number} with your payment.`, small, 2);
  pages.paragraph('Amounts are in US dollars. Taxes, payments and earlier balances are not included.', small);
}

function drawTotal(pages: Pages, head: InvoiceHead): void {
  const style = { size: 10.5, bold: true, color: COLORS.paper };
  sumRow(pages, totalLabel(head), dollars(head.total), style, { padding: 7, fill: COLORS.accent });
}

/** One section's lines under their plans, with the headings repeated on each page. */
class SectionTable {
  private readonly columns: Column[];
  private readonly sums?: InvoiceHead['sections'][number];
  private readonly plans: Map<string | null, { title: string; amount: Amount }>;
  private planId?: string | null;

  constructor(
    private readonly pages: Pages,
    head: InvoiceHead,
    readonly section: InvoiceSection,
  ) {
    this.columns = section === 'recurring' ? RECURRING_COLUMNS : DATED_COLUMNS;
    this.sums = head.sections.find((one) => one.section === section);
    this.plans = new Map(this.sums?.plans.map((plan) => [plan.planId, plan]));
    pages.need(190);
    pages.heading(INVOICE_SECTIONS[section]);
    this.drawHeadings();
    pages.onNewPage = (): void => {
      pages.paragraph(`${INVOICE_SECTIONS[section]}, continued`, { size: 9, bold: true, color: COLORS.accent }, 4);
      this.drawHeadings();
    };
  }

  /** `keep` is the height that must be free below the line. */
  add(line: InvoiceLine, keep: number): void {
    const plan = this.plans.get(line.planId);
    // A section in which nothing has a plan needs no heading to say so.
    const isNamed = line.planId !== null || this.plans.size > 1 || this.section === 'recurring';
    if (plan && isNamed && line.planId !== this.planId) {
      const row = { fill: COLORS.tint, padding: 4, keep: 65 + keep };
      sumRow(this.pages, plan.title, groupThousands(plan.amount), { ...DETAIL, bold: true }, row);
    }
    this.planId = line.planId;
    this.drawRow(([, , text]) => text(line), DETAIL, { rule: COLORS.rule, keep });
  }

  end(): void {
    this.pages.onNewPage = undefined;
    const label = `Total ${INVOICE_SECTIONS[this.section].toLowerCase()}`;
    if (this.sums) sumRow(this.pages, label, dollars(this.sums.amount), { size: 9, bold: true }, { padding: 5 });
    this.pages.y += 6;
  }

  private drawHeadings(): void {
    this.drawRow(([heading]) => heading, { ...LABEL, size: 7 }, { rule: COLORS.accent });
  }

  private drawRow(textOf: (column: Column) => string, style: TextStyle, row: RowStyle): void {
    const cells = this.columns.map((column): Cell => {
      const text = textOf(column);
      // A figure must not wrap, so a very long one is set smaller.
      const size = column === AMOUNT && text.length > 15 ? 120 / text.length : style.size;
      return { ...style, size, text, width: column[1], align: column === AMOUNT ? 'right' : 'left' };
    });
    this.pages.row(cells, row);
  }
}

export async function* invoicePdf({ head, lines }: Invoice): AsyncGenerator<Uint8Array> {
  const title = `${invoiceTitle(head)} ${head.number}`;
  const footer = `${title}  ·  ${longMonth(head.period)}`;
  const pages = await Pages.open({ title, author: head.carrier?.name ?? '', date: head.issuedOn, footer });
  pages.letterhead(head.carrier ?? { name: '', address: [] }, invoiceTitle(head), `No. ${head.number}`);
  drawParties(pages, head);
  drawAmountDue(pages, head);
  drawSummary(pages, head);
  let table: SectionTable | undefined;
  // A line is set only once the next is known, so that the last of a section can stay on the page of its total.
  let waiting: InvoiceLine | undefined;
  for await (const batch of lines) {
    for (const [index, line] of batch.entries()) {
      if (waiting) table?.add(waiting, line.section === waiting.section ? 0 : ROOM_FOR_A_TOTAL);
      if (table?.section !== line.section) {
        if (table) table.end();
        else pages.turn();
        table = new SectionTable(pages, head, line.section);
      }
      waiting = line;
      // Setting text is slow, and other requests must not wait for it.
      if (index % ROWS_PER_TURN === 0) await nextTurn();
    }
    yield pages.take();
  }
  if (table && waiting) {
    table.add(waiting, 2 * ROOM_FOR_A_TOTAL);
    table.end();
    drawTotal(pages, head);
  }
  yield pages.end();
}
