import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { hint } from './options.js';

type Decoded = { bytes: Buffer; error?: undefined } | { error: string; place?: string };

const MARKS = { efbbbf: 'utf-8', fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
const WORKBOOK = /^(504b0304|d0cf11e0)/;

function detect(bytes: Buffer): string | undefined {
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] !== 0) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  // Some UTF-8 beside other bytes is a mixture, which no one encoding reads right.
  if (/[^\p{ASCII}\uFFFD]/u.test(bytes.toString())) return undefined;
  // Western words have an accent here and there; a run of such bytes is a word of another script.
  return /[\xA1-\xFF]{3}/.test(bytes.toString('latin1')) ? undefined : 'windows-1252';
}

/** The same text as UTF-8 with no byte-order mark. A mark outranks a declared encoding. */
export function toUtf8(bytes: Buffer, declared?: string): Decoded {
  const start = bytes.toString('hex', 0, 4);
  if (WORKBOOK.test(start)) return { error: 'is a workbook or an archive; save it as CSV' };
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
  const encoding = marked ?? declared ?? detect(bytes) ?? 'utf-8';
  if (/^utf-?8$/i.test(encoding) && isUtf8(bytes))
    return { bytes: start.startsWith('efbbbf') ? bytes.subarray(3) : bytes };
  const unknown = `cannot be read as ${JSON.stringify(encoding)}, which is not a known encoding`;
  if (!iconv.encodingExists(encoding)) return { error: unknown };
  const text = iconv.decode(bytes, encoding);
  const damage = text.search(/[\uFFFD\p{Cs}]/u);
  if (damage === -1) return { bytes: Buffer.from(text) };
  return {
    place: `line ${text.slice(0, damage).split('\n').length}`,
    error: `is not valid ${encoding.toUpperCase()}; name its encoding with ${hint('encoding')}`,
  };
}
