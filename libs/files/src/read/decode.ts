import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Problem } from '#contract';
import { quoted } from './notes.js';
import { hint } from './options.js';

type Decoded = { bytes: Buffer; assumed?: Problem; error?: undefined } | { error: string; place?: string };

const MARKS = { efbbbf: 'utf-8', fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

function detect(bytes: Buffer): string | undefined {
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] !== 0) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  // Valid UTF-8 characters among invalid bytes mean that encodings are mixed, and no single one can read the file.
  if (/[^\p{ASCII}\uFFFD]/u.test(bytes.toString())) return undefined;
  // Western words have isolated accents. Three high bytes in a row suggest another script, which we do not guess at.
  return /[\xA1-\xFF]{3}/.test(bytes.toString('latin1')) ? undefined : 'windows-1252';
}

const lineAt = (text: string, at: number): string => `line ${text.slice(0, at).split(/\r\n?|\n/).length}`;

/** Shows the first word that depends on the code page, so that the sender can tell whether the guess was right. */
function guessNote(bytes: Buffer, text: string): Problem {
  const at = bytes.findIndex((byte) => byte > 0x7f);
  const isInWord = (index: number): boolean => Math.abs(index - at) < 20 && /[^\s,;|"]/.test(text.charAt(index));
  let [start, end] = [at, at + 1];
  while (isInWord(start - 1)) start -= 1;
  while (isInWord(end)) end += 1;
  const onMac = iconv.decode(bytes.subarray(start, end), 'macintosh');
  return {
    where: lineAt(text, at),
    message:
      `is not UTF-8, so the file was read as Windows-1252, which gives ${quoted(text.slice(start, end))}; ` +
      `if that is wrong, name its encoding with ${hint('encoding')}, such as macintosh, which gives ${quoted(onMac)}`,
  };
}

/** Converts the bytes to UTF-8 with no byte-order mark. A mark in the file overrides the declared encoding. */
export function toUtf8(bytes: Buffer, declared?: string): Decoded {
  const start = bytes.toString('hex', 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
  const encoding = marked ?? declared ?? detect(bytes) ?? 'utf-8';
  if (/^utf-?8$/i.test(encoding) && isUtf8(bytes))
    return { bytes: start.startsWith('efbbbf') ? bytes.subarray(3) : bytes };
  const unknown = `cannot be read as ${JSON.stringify(encoding)}, which is not a known encoding`;
  if (!iconv.encodingExists(encoding)) return { error: unknown };
  const text = iconv.decode(bytes, encoding);
  const damage = text.search(/[\uFFFD\p{Cs}]/u);
  const isGuess = (marked ?? declared) === undefined && encoding === 'windows-1252';
  if (damage === -1) return { bytes: Buffer.from(text), ...(isGuess && { assumed: guessNote(bytes, text) }) };
  return {
    place: lineAt(text, damage),
    error: `is not valid ${encoding.toUpperCase()}; name its encoding with ${hint('encoding')}`,
  };
}
