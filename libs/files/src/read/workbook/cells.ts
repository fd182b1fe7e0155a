/** Reads one sheet's cells as the text that was typed into them. */
import { LIMITS, type Problem } from '#contract';
import { columnName } from '../../write/workbook.js';
import type { CellFault, Grid } from '../grid.js';
import { spend, storedText, withRun, type Book, type SheetEntry } from './book.js';
import { numberText, PLAIN } from './numbers.js';
import { damaged, tooLarge } from './unreadable.js';
import { isTrue, walkXml, type Attributes, type Visitor } from './xml.js';

type SheetCells = Pick<Grid, 'rows' | 'faults' | 'notes'>;

/** Both count from 0. */
interface Place {
  readonly row: number;
  readonly column: number;
}

const MOST_FAULTS = 300_000;
const MOST_NAMED = 10;
const MOST_COLUMNS = 16_384;

function placeOf(reference: string): Place {
  const [, letters, digits] = /^([A-Z]{1,3})([1-9]\d{0,6})$/.exec(reference) ?? [];
  if (letters === undefined) throw damaged(`${JSON.stringify(reference.slice(0, 20))} is not a cell's address`);
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = column * 26 + letters.charCodeAt(at) - 64;
  return { row: Number(digits) - 1, column: column - 1 };
}

const addressOf = ({ row, column }: Place): string => `${columnName(column)}${row + 1}`;

/** Counts the places that a note is about, and keeps the first few to name. */
class Mentions {
  private readonly named: string[] = [];
  private count = 0;

  constructor(private readonly message: string) {}

  add(name: string): void {
    if (++this.count <= MOST_NAMED) this.named.push(name);
  }

  notes(): Problem[] {
    const more = this.count > MOST_NAMED ? ` and ${this.count - MOST_NAMED} more` : '';
    return this.count === 0 ? [] : [{ message: `${this.message}: ${this.named.join(', ')}${more}` }];
  }
}

class SheetReader implements Visitor {
  private readonly rows: (string[] | undefined)[] = [];
  private readonly faults: CellFault[] = [];
  private readonly hiddenRows = new Mentions('hidden rows were read like the others');
  private readonly hiddenColumns = new Mentions('hidden columns were read like the others');
  private readonly merges = new Mentions('a cell merged over several rows was read in each of them');
  private readonly zeros = new Mentions('formulas that may never have been calculated were read as their stored 0');
  /** The addresses of amounts, as `row * MOST_COLUMNS + column`, in ascending order. */
  private readonly amounts: number[] = [];
  private readonly hiddenSpans: [first: number, last: number][] = [];
  private width = 0;
  private place: Place = { row: -1, column: -1 };
  private isRowUnannounced = false;
  private cell: Attributes = {};
  private stored?: string;
  private hasFormula = false;

  constructor(
    private readonly book: Book,
    private readonly decimalMark: string,
  ) {}

  open(name: string, attributes: () => Attributes, parent?: string): void {
    if (name === 'c' && parent === 'row') {
      this.cell = attributes();
      const { r } = this.cell;
      this.place = r === undefined ? { row: this.place.row, column: this.place.column + 1 } : placeOf(r);
      this.stored = undefined;
      this.hasFormula = false;
    } else if (name === 'row' && parent === 'sheetData') {
      const { r, hidden } = attributes();
      this.place = { row: r === undefined ? this.place.row + 1 : placeOf(`A${r}`).row, column: -1 };
      this.isRowUnannounced = isTrue(hidden);
    } else if (name === 'f') this.hasFormula = true;
    else if (name === 'mergeCell') this.fillMerged(attributes().ref ?? '');
    else if (name === 'col' && this.hiddenSpans.length < MOST_COLUMNS) {
      const { min, max, hidden } = attributes();
      if (isTrue(hidden)) this.hiddenSpans.push([Number(min) - 1, Number(max) - 1]);
    }
  }

  close(name: string, text: string, parent?: string): void {
    if (name === 'v') this.stored = text;
    else if (name === 't' && parent !== 'rPh') this.stored = withRun(this.stored ?? '', text);
    else if (name === 'c' && parent === 'row') {
      const value = this.value();
      if (typeof value !== 'string') this.refuse(this.place, value.fault);
      else if (value !== '') this.put(value);
    }
  }

  finish(): SheetCells {
    const { width } = this;
    // Empty rows are paid for too, since they take as long to pass over.
    spend(this.book, this.rows.length * width, 0);
    for (let column = 0; column < width; column++) {
      if (this.hiddenSpans.some(([first, last]) => column >= first && column <= last))
        this.hiddenColumns.add(columnName(column));
    }
    return {
      rows: this.rows.flatMap((cells, at) =>
        cells ? { number: at + 1, cells: Array.from(cells, (text?: string) => text ?? '') } : [],
      ),
      faults: this.faults,
      notes: [this.hiddenRows, this.hiddenColumns, this.merges, this.zeros].flatMap((mentions) => mentions.notes()),
    };
  }

  private value(): string | { fault: string } {
    const { t: type = 'n', s: style = '0' } = this.cell;
    const stored = this.stored ?? '';
    // Only a formula that gives text can have an empty result.
    if (this.hasFormula && (type === 'str' ? this.stored === undefined : stored === ''))
      return { fault: 'is a formula with no stored result; open the workbook in a spreadsheet and save it again' };
    if (stored === '') return '';
    if (type === 's') return this.book.strings[Number(stored)] ?? { fault: 'refers to a text that the workbook lacks' };
    if (type === 'e') return { fault: `holds the error ${JSON.stringify(stored.slice(0, 20))}; correct or clear it` };
    if (type === 'b') return isTrue(stored) ? 'TRUE' : 'FALSE';
    if (type === 'd') return storedText(stored.replace(/T00:00:00(?:\.0+)?Z?$|Z$/, ''));
    if (type !== 'n') return storedText(stored);
    // A program that cannot calculate, such as XlsxWriter, stores 0 for every formula.
    if (this.hasFormula && stored === '0' && this.book.isUncalculated) this.zeros.add(addressOf(this.place));
    const format = this.book.formats[Number(style)] ?? PLAIN;
    const text = numberText(stored.trim(), format, this.book.is1904);
    if (typeof text !== 'string' || format.kind === 'padded') return text;
    if (format.kind === 'amount' || text.includes('.'))
      this.amounts.push(this.place.row * MOST_COLUMNS + this.place.column);
    return storedText(text.replace('.', this.decimalMark));
  }

  private put(text: string): void {
    const { row, column } = this.place;
    this.width = Math.max(this.width, column + 1);
    if (Math.max(this.rows.length, row + 1) * this.width > this.book.room.cells)
      throw tooLarge(`spans more than ${LIMITS.workbookCells} cells by the cell ${addressOf(this.place)}`);
    if (row >= 2 ** 20 || column >= MOST_COLUMNS) throw damaged(`no sheet has a cell ${addressOf(this.place)}`);
    spend(this.book, 0, text.length);
    const cells = (this.rows[row] ??= []);
    if (cells[column] !== undefined) throw damaged(`it has the cell ${addressOf(this.place)} twice`);
    cells[column] = text;
    if (this.isRowUnannounced) this.hiddenRows.add(String(row + 1));
    this.isRowUnannounced = false;
  }

  private refuse(place: Place, message: string): void {
    const fault = { row: place.row + 1, column: place.column, where: `cell ${addressOf(place)}`, message };
    if (this.faults.push(fault) > MOST_FAULTS)
      throw tooLarge(
        `has more than ${MOST_FAULTS} cells with no value to read, such as ${fault.where}, which ${message}`,
      );
  }

  private isAmount({ row, column }: Place): boolean {
    const key = row * MOST_COLUMNS + column;
    let [low, high] = [0, this.amounts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.amounts[middle] ?? 0) < key) low = middle + 1;
      else high = middle;
    }
    return this.amounts[low] === key;
  }

  /** A cell merged down a column speaks for each of its rows. One merged across columns is a title, and stays single. */
  private fillMerged(range: string): void {
    const [first, last] = range.split(':', 2).map(placeOf);
    if (!first || first.column !== last?.column) return;
    const text = this.rows[first.row]?.[first.column];
    if (text === undefined) return;
    const spanned = this.rows.slice(first.row + 1, last.row + 1);
    const below = spanned.filter((cells) => cells !== undefined);
    // The rows are paid for like characters, so that ranges that overlap cannot take long.
    spend(this.book, 0, spanned.length + below.length * text.length);
    if (below.length === 0) return;
    if (this.isAmount(first))
      this.refuse(first, 'is an amount merged over several rows, so it could count once or for each; unmerge it');
    for (const cells of below) cells[first.column] = text;
    this.merges.add(`${addressOf(first)}:${addressOf(last)}`);
  }
}

/** Numbers get the decimal mark that was declared for the sheet's text, so that one rule reads both rightly. */
export function cellsOf(book: Book, { path }: SheetEntry, decimalMark?: 'point' | 'comma'): SheetCells {
  const reader = new SheetReader(book, decimalMark === 'comma' ? ',' : '.');
  walkXml(book.archive.read(path), reader);
  return reader.finish();
}
