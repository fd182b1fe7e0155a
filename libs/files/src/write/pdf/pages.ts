/** The pages that every PDF is set on: US Letter, with a letterhead, a footer, and content that flows down them. */
import type { PlainDate } from '#calendar';
import type { Party } from '#documents';
import { COLORS, readFonts, Typesetter, type Block, type TextStyle } from './typesetter.js';

/** In points, from the top left corner. */
export const PAGE = { left: 54, width: 504, top: 54, bottom: 726, fullWidth: 612 } as const;

export interface PdfIdentity {
  readonly title: string;
  readonly author: string;
  /** The document's own date stands in for the time of writing, so that the same content gives the same bytes. */
  readonly date: PlainDate;
  /** Goes at the foot of each page, beside its number. */
  readonly footer: string;
}

export interface Cell extends TextStyle {
  readonly text: string;
  readonly width: number;
}

export interface RowStyle {
  /** The space above and below the text. */
  readonly padding?: number;
  readonly fill?: string;
  /** The colour of a line under the row. */
  readonly rule?: string;
  /** The height that must be free below the row on its page, so that a heading is not left alone. */
  readonly keep?: number;
}

const CELL_MARGIN = 5;
const SMALL = { size: 7, color: COLORS.muted };
const PAGES_PER_CACHE = 10;
const SUBSTITUTION_NOTE = '[U+…] is the Unicode number of a character that this typeface cannot print.';

export class Pages {
  /** Where the next content goes. */
  y: number = PAGE.top;
  /** Draws at the top of each further page, as a table does to repeat its headings. */
  onNewPage?: () => void;
  private number = 1;

  private constructor(
    private readonly document: PDFKit.PDFDocument,
    private readonly type: Typesetter,
    private readonly footer: string,
  ) {}

  static async open({ title, author, date, footer }: PdfIdentity): Promise<Pages> {
    // PDFKit is slow to load, and most commands write no PDF.
    const [{ default: PDFDocument }, fonts] = await Promise.all([import('pdfkit'), readFonts()]);
    const info = { Title: title, Author: author, Creator: 'termledger', CreationDate: new Date(`${date}T00:00:00Z`) };
    // An empty font keeps PDFKit from loading Helvetica.
    const document = new PDFDocument({ size: 'LETTER', margin: 0, font: '', lang: 'en-US', pdfVersion: '1.7', info });
    return new Pages(document, new Typesetter(document, fonts), footer);
  }

  /** Heads the first page with the sender on the left, and the kind of document on the right. */
  letterhead({ name, address }: Party, title: string, subtitle = ''): void {
    this.document.rect(0, 0, PAGE.fullWidth, 14).fill(COLORS.accent);
    const [half, right] = [PAGE.width * 0.56, PAGE.width * 0.42];
    const x = PAGE.left + PAGE.width - right;
    const titleEnd = this.textAt(title, x, this.y - 4, right, { size: 20, color: COLORS.accent, align: 'right' });
    const subtitleEnd = this.textAt(subtitle, x, titleEnd, right, { color: COLORS.muted, align: 'right' });
    this.column(name, half, { size: 15, bold: true, color: COLORS.accent });
    this.y += 2;
    this.column(address.join('\n'), half, { size: 9, color: COLORS.muted });
    this.y = Math.max(this.y, subtitleEnd) + 14;
    this.rule(COLORS.accent);
    this.y += 18;
  }

  /** Draws text at a fixed place, and returns where it ends. It neither moves `y` nor turns the page. */
  textAt(text: string, x: number, y: number, width: number, style: TextStyle = {}): number {
    const block = this.type.wrap(text, width, style);
    this.type.draw(block, x, y);
    return y + block.height;
  }

  paragraph(text: string, style: TextStyle = {}, spaceAfter = 8): void {
    this.flow([this.type.wrap(text, PAGE.width, style)], 0, { padding: 0 });
    this.y += spaceAfter;
  }

  /** Sets text down the left of the page, in a width of its own. */
  column(text: string, width: number, style: TextStyle = {}): void {
    this.flow([this.type.wrap(text, width, style)], 0, { padding: 0 });
  }

  heading(text: string): void {
    this.y += 10;
    const block = this.type.wrap(text, PAGE.width, { size: 11.5, bold: true, color: COLORS.accent });
    this.flow([block], 0, { padding: 4, keep: 70 });
  }

  /** Draws one row of a table. The widths of its cells should add up to `PAGE.width`. */
  row(cells: readonly Cell[], style: RowStyle = {}): void {
    const blocks = cells.map((cell) => this.type.wrap(cell.text, cell.width - 2 * CELL_MARGIN, cell));
    this.flow(blocks, CELL_MARGIN, style);
  }

  rule(color: string = COLORS.rule): void {
    this.document.rect(PAGE.left, this.y - 0.5, PAGE.width, 0.5).fill(color);
  }

  /** Turns the page unless this much of it is free. */
  need(height: number): void {
    if (this.y + height > PAGE.bottom) this.turn();
  }

  turn(): void {
    this.drawFooter();
    this.document.addPage();
    this.number += 1;
    this.y = PAGE.top;
    if (this.number % PAGES_PER_CACHE === 0) this.type.forgetWords();
    this.onNewPage?.();
  }

  /** Hands over the bytes of the pages that are finished, so that a long document need not be held in memory. */
  take(): Buffer {
    const chunks: Buffer[] = [];
    for (let chunk: unknown; (chunk = this.document.read()) !== null;) chunks.push(chunk as Buffer);
    return Buffer.concat(chunks);
  }

  /** Finishes the document, and returns all the bytes that have not been taken. */
  end(): Buffer {
    this.drawFooter();
    this.document.end();
    return this.take();
  }

  /** Sets blocks side by side. They move to the next page whole, unless they are so tall that they must be split. */
  private flow(blocks: readonly Block[], margin: number, { padding = 3, fill, rule, keep = 0 }: RowStyle): void {
    const heightOf = (some: readonly Block[]): number =>
      Math.max(...some.map(({ lines, lineHeight }) => lines.length * lineHeight)) + 2 * padding;
    this.need(Math.min(heightOf(blocks), 200) + keep);
    for (let rest = blocks; ;) {
      const fitting = ({ lineHeight }: Block): number =>
        Math.max(1, Math.floor((PAGE.bottom - this.y - 2 * padding) / lineHeight + 0.001));
      const now = rest.map((block) => ({ ...block, lines: block.lines.slice(0, fitting(block)) }));
      rest = rest.map((block) => ({ ...block, lines: block.lines.slice(fitting(block)) }));
      if (fill) this.document.rect(PAGE.left, this.y, PAGE.width, heightOf(now)).fill(fill);
      let x = PAGE.left;
      for (const block of now) {
        this.type.draw(block, x + margin, this.y + padding);
        x += block.width + 2 * margin;
      }
      this.y += heightOf(now);
      if (rest.every(({ lines }) => lines.length === 0)) break;
      this.turn();
    }
    if (rule) this.rule(rule);
  }

  private drawFooter(): void {
    this.y = PAGE.bottom + 14;
    this.rule();
    const top = this.y + 5;
    const end = this.textAt(this.footer, PAGE.left, top, PAGE.width - 60, SMALL);
    this.textAt(`Page ${this.number}`, PAGE.left, top, PAGE.width, { ...SMALL, align: 'right' });
    if (this.type.hasSubstituted) this.textAt(SUBSTITUTION_NOTE, PAGE.left, end, PAGE.width, SMALL);
    this.type.hasSubstituted = false;
  }
}
