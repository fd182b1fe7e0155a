/**
 * Opens an .xlsx workbook: its list of sheets, and the strings and formats that they share.
 *
 * read-excel-file is not used. It is asynchronous, unpacks without a limit, does not say which sheets and rows are hidden
 * or which cells are merged, and drops the format that makes the number 71 the id 0071. Its XML parser, saxen, is used.
 */
import { posix } from 'node:path';
import { LIMITS } from '#contract';
import { Archive } from './archive.js';
import { numberFormat, type NumberFormat } from './numbers.js';
import { damaged, tooLarge, Unreadable } from './unreadable.js';
import { decodeEntities, isTrue, walkXml } from './xml.js';

export interface SheetEntry {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

export interface Book {
  readonly archive: Archive;
  readonly sheets: readonly SheetEntry[];
  readonly strings: readonly string[];
  /** The format of each cell style. */
  readonly formats: readonly NumberFormat[];
  readonly is1904: boolean;
  /** The program that wrote the workbook asks whoever opens it to work out its formulas. */
  readonly isUncalculated: boolean;
  /** What the sheets that are still to be read may hold. */
  readonly room: { cells: number; characters: number };
}

const ZIP = '504b0304';
/** This is the container of Office's files before 2007, and of encrypted ones since. */
const COMPOUND_FILE = 'd0cf11e0';
const SAVE_AS = 'save it as .xlsx or CSV';
/** Excel allows 65,490 styles, and nothing else that is listed here comes near that. */
const MOST_LISTED = 100_000;

/** Whether the bytes are a workbook of any kind, or an archive that could be taken for one. */
export const isWorkbook = (bytes: Buffer): boolean => [ZIP, COMPOUND_FILE].includes(bytes.toString('hex', 0, 4));

/**
 * Undoes the `_x000D_` with which a workbook spells a control character. The result is a copy, since a slice would keep
 * its whole chunk of XML in memory.
 */
export function storedText(text: string): string {
  const plain = text.includes('_x')
    ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;
  return plain.length < 13 ? plain : Buffer.from(plain).toString();
}

export function spend({ room }: Pick<Book, 'room'>, cells: number, characters: number): void {
  if ((room.cells -= cells) < 0) throw tooLarge(`has more than ${LIMITS.workbookCells} cells`);
  if ((room.characters -= characters) < 0) throw tooLarge(`has more than ${LIMITS.workbookCharacters} characters`);
}

const freshRoom = (): Book['room'] => ({ cells: LIMITS.workbookCells, characters: LIMITS.workbookCharacters });

/** Collects the attributes of the elements of these names, each name given with its parent's. */
function elementsIn(xml: Buffer, ...paths: string[]): Map<string, string>[][] {
  const lists = paths.map((): Map<string, string>[] => []);
  let [count, characters] = [0, 0];
  walkXml(xml, {
    open(name, attributes, parent = '') {
      const list = lists[paths.indexOf(`${parent}/${name}`)];
      if (!list) return;
      const entries = Object.entries(attributes()).map(([key, value = '']): [string, string] => {
        characters += key.length + value.length;
        return [storedText(key.replace(/^.*:/, '')), storedText(decodeEntities(value))];
      });
      if (++count > MOST_LISTED || characters > MOST_LISTED * 150) throw tooLarge('lists too many sheets or styles');
      list.push(new Map(entries));
    },
  });
  return lists;
}

/** Finds the parts that a part refers to. The empty path stands for the archive itself. */
function relationsOf(archive: Archive, path: string): { id?: string; type?: string; path: string }[] {
  const folder = posix.dirname(path);
  const list = posix.join(folder, '_rels', `${posix.basename(path)}.rels`);
  const [relations = []] = archive.has(list) ? elementsIn(archive.read(list), 'Relationships/Relationship') : [];
  return relations.map((relation) => ({
    id: relation.get('Id'),
    type: relation.get('Type')?.split('/').at(-1),
    path: posix.resolve('/', folder, relation.get('Target') ?? '').slice(1),
  }));
}

function sharedStrings(xml: Buffer): string[] {
  const strings: string[] = [];
  const budget = { room: freshRoom() };
  let runs = '';
  walkXml(xml, {
    close(name, text, parent) {
      // `rPh` holds a guide to pronunciation, which is no part of the text.
      if (name === 't' && parent !== 'rPh') runs = withRun(runs, text);
      else if (name === 'si') {
        spend(budget, 1, runs.length);
        strings.push(storedText(runs));
        runs = '';
      }
    },
  });
  return strings;
}

/** Joins the runs of a text whose parts have different fonts. */
export function withRun(runs: string, run: string): string {
  if (runs.length + run.length > 2 ** 18) throw damaged('it has a text longer than any cell');
  return runs + run;
}

function formatsIn(xml: Buffer): NumberFormat[] {
  const [custom = [], styles = []] = elementsIn(xml, 'numFmts/numFmt', 'cellXfs/xf');
  const formats = new Map(custom.map((format) => [format.get('numFmtId'), numberFormat(0, format.get('formatCode'))]));
  return styles.map((style) => formats.get(style.get('numFmtId')) ?? numberFormat(Number(style.get('numFmtId'))));
}

function openArchive(bytes: Buffer): { archive: Archive; main: string } {
  if (bytes.toString('hex', 0, 4) === COMPOUND_FILE) {
    throw new Unreadable(
      bytes.includes('EncryptedPackage', 0, 'utf16le')
        ? `is an encrypted workbook; remove its password, and ${SAVE_AS}`
        : `is an .xls workbook, or another file of Office 97-2003; ${SAVE_AS}`,
    );
  }
  if (bytes.subarray(0, 200).includes('vnd.oasis.opendocument'))
    throw new Unreadable(`is an .ods workbook, or another OpenDocument file; ${SAVE_AS}`);
  const archive = new Archive(bytes);
  if (archive.has('content.xml')) throw new Unreadable(`is an .ods workbook; ${SAVE_AS}`);
  if (archive.has('xl/workbook.bin')) throw new Unreadable(`is an .xlsb workbook; ${SAVE_AS}`);
  if (archive.has('Index/Document.iwa')) throw new Unreadable('is a Numbers file; export it as .xlsx or CSV');
  const main = relationsOf(archive, '').find(({ type }) => type === 'officeDocument')?.path;
  if (main === undefined) throw new Unreadable('is a ZIP archive, not a workbook; unpack it, and give the files in it');
  return { archive, main };
}

export function openBook(bytes: Buffer): Book {
  const { archive, main } = openArchive(bytes);
  const [listed = [], [properties] = [], [calculation] = []] = elementsIn(
    archive.read(main),
    'sheets/sheet',
    'workbook/workbookPr',
    'workbook/calcPr',
  );
  if (listed.length === 0) throw new Unreadable('is an Office file with no sheets, not a workbook');
  const relations = relationsOf(archive, main);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const [strings, styles] = ['sharedStrings', 'styles'].map((wanted) =>
    relations.find(({ type, path }) => type === wanted && archive.has(path)),
  );
  const sheets = listed.flatMap((sheet): SheetEntry[] => {
    const { type, path } = byId.get(sheet.get('id')) ?? {};
    if (path === undefined) throw damaged('it lists a sheet that it does not hold');
    const isHidden = (sheet.get('state') ?? 'visible') !== 'visible';
    return type === 'worksheet' ? [{ name: (sheet.get('name') ?? '').slice(0, 80), path, isHidden }] : [];
  });
  return {
    archive,
    sheets,
    strings: strings ? sharedStrings(archive.read(strings.path)) : [],
    formats: styles ? formatsIn(archive.read(styles.path)) : [],
    is1904: isTrue(properties?.get('date1904')),
    isUncalculated: isTrue(calculation?.get('fullCalcOnLoad')),
    room: freshRoom(),
  };
}
