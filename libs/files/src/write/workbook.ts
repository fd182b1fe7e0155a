/**
 * Streams an .xlsx workbook. write-excel-file is not used, because it holds every row in memory and takes numbers only
 * as binary floating point.
 */
import { daysBetween, type PlainDate } from '#calendar';
import type { CsvCell } from './csv-line.js';
import { zipOf, type ZippedFile } from './zip.js';

/** A string is always stored as text, so an id keeps its zeros and nothing becomes a formula. */
export type WorkbookCell = CsvCell | { date: PlainDate };
type Row = readonly WorkbookCell[];

export interface Sheet {
  /** At most 25 characters, and none of `[]:*?/\`. It must not be a user's text. */
  readonly name: string;
  /** A width is in characters. */
  readonly columns: readonly { readonly heading: string; readonly width?: number }[];
  readonly batches: Iterable<readonly Row[]> | AsyncIterable<readonly Row[]>;
}

// These three are Excel's limits.
const MOST_ROWS = 1_048_576;
const MOST_CHARACTERS = 32_767;
const MOST_DIGITS = 15;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

/** The places of the formats in `STYLES`. */
const STYLE = { general: 0, text: 1, money: 2, date: 3, heading: 4 };
const format = (number: number, look = 0): string =>
  `<xf numFmtId="${number}" fontId="${look}" fillId="${look * 2}" ` +
  'borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/>';
const STYLES = `${XML}<styleSheet ${MAIN}>
<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FF14416B"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5">${format(0)}${format(49)}${format(4)}${format(164)}${format(49, 1)}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

/** XML cannot hold control characters, so a workbook spells them `_x0007_`, and must escape text that looks like that. */
const escaped = (text: string): string =>
  text
    .replace(
      /_(?=x[\dA-Fa-f]{4}_)|(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu,
      (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    .replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

export const columnName = (index: number): string =>
  (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

function cellXml(cell: WorkbookCell, place: string, textStyle: number): string {
  if (cell === null) return '';
  if (typeof cell === 'string') {
    const text = cell.length > MOST_CHARACTERS ? `${cell.slice(0, MOST_CHARACTERS - 1).toWellFormed()}…` : cell;
    return `<c r="${place}" s="${textStyle}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
  }
  if ('date' in cell) return `<c r="${place}" s="${STYLE.date}"><v>${daysBetween('1899-12-30', cell.date)}</v></c>`;
  // A spreadsheet would round a longer number, so that one stays text.
  const isExact = /^-?\d+(\.\d+)?$/.test(cell.number) && cell.number.replace(/\D/g, '').length <= MOST_DIGITS;
  if (!isExact) return cellXml(cell.number, place, textStyle);
  return `<c r="${place}" s="${/\.\d\d$/.test(cell.number) ? STYLE.money : STYLE.general}"><v>${cell.number}</v></c>`;
}

const rowXml = (cells: Row, number: number, textStyle = STYLE.text): string =>
  `<row r="${number}">${cells.map((cell, index) => cellXml(cell, `${columnName(index)}${number}`, textStyle)).join('')}</row>`;

/** Splits a sheet into as many as its rows need. Each must be read to its end before the next is asked for. */
async function* pagesOf({ columns, batches }: Sheet): AsyncGenerator<AsyncIterable<string>> {
  const source = (async function* (): AsyncGenerator<readonly Row[], void> {
    yield* batches;
  })();
  const widths = columns.map(
    ({ width = 16 }, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const headings = columns.map(({ heading }) => heading);
  let waiting = await source.next();
  async function* page(): AsyncGenerator<string> {
    yield (
      `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
      '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
      `<cols>${widths.join('')}</cols><sheetData>${rowXml(headings, 1, STYLE.heading)}`
    );
    for (let used = 1; !waiting.done && used < MOST_ROWS;) {
      const [fitting, rest] = [waiting.value.slice(0, MOST_ROWS - used), waiting.value.slice(MOST_ROWS - used)];
      yield fitting.map((cells) => rowXml(cells, ++used)).join('');
      waiting = rest.length > 0 ? { value: rest } : await source.next();
    }
    yield '</sheetData></worksheet>';
  }
  do yield page();
  while (!waiting.done);
}

const relationships = (targets: readonly (readonly [type: string, path: string])[]): string =>
  `${XML}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
    .map(([type, path], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`)
    .join('')}</Relationships>`;

const override = (path: string, type: string): string =>
  `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

/** The parts that list the sheets come last, because only then is their number known. */
async function* partsOf(sheets: readonly Sheet[]): AsyncGenerator<ZippedFile> {
  const written: { name: string; path: string }[] = [];
  for (const sheet of sheets) {
    let nth = 0;
    for await (const content of pagesOf(sheet)) {
      const path = `worksheets/sheet${written.length + 1}.xml`;
      written.push({ name: ++nth === 1 ? sheet.name : `${sheet.name} ${nth}`, path });
      yield { name: `xl/${path}`, content };
    }
  }
  const listed = written.map(
    ({ name }, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`,
  );
  const parts = {
    'xl/styles.xml': STYLES,
    'xl/workbook.xml':
      `${XML}<workbook ${MAIN} ` +
      `xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...written.map(({ path }) => ['worksheet', path] as const),
      ['styles', 'styles.xml'],
    ]),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    '[Content_Types].xml':
      `${XML}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `<Default Extension="xml" ContentType="application/xml"/>${override('workbook.xml', 'sheet.main')}` +
      `${override('styles.xml', 'styles')}${written.map(({ path }) => override(path, 'worksheet')).join('')}</Types>`,
  };
  for (const [name, text] of Object.entries(parts)) yield { name, content: [text] };
}

/** The same sheets always give the same bytes. Rows beyond Excel's limit go on to a further sheet. */
export const workbookOf = (sheets: readonly Sheet[]): AsyncGenerator<Uint8Array> => zipOf(partsOf(sheets));
