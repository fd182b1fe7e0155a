import { LIMITS, type Refusal } from '#contract';
import { toUtf8 } from './decode.js';
import type { Grid } from './grid.js';
import { gunzip } from './gzip.js';
import type { Notes } from './notes.js';
import type { ReadingOptions } from './options.js';
import { isWorkbook } from './workbook/book.js';
import { workbookGrids } from './workbook/grids.js';

/** What a file holds once its packing is off: UTF-8 text, or the sheets of a workbook. */
export type Content =
  | { bytes: Buffer; sheets?: undefined; error?: undefined }
  | { sheets: Grid[]; bytes?: undefined; error?: undefined }
  | { error: string; place?: string; reason?: Refusal['reason'] };

/** Every reader of files starts here, so that all take the same packings and encodings. */
export function contentOf(source: Buffer, options: ReadingOptions, notes: Notes): Content {
  const unpacked = gunzip(source, LIMITS.gunzippedBytes);
  if (unpacked.error !== undefined) return unpacked;
  const { bytes } = unpacked;
  if (isWorkbook(bytes)) return workbookGrids(bytes, options);
  const content = toUtf8(bytes, options.encoding);
  if (content.error === undefined && content.assumed) notes.add(content.assumed);
  if (options.sheet !== undefined) notes.add({ message: 'is not a workbook, so the choice of a sheet had no effect' });
  return content;
}
