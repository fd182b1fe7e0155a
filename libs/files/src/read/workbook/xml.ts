import { StringDecoder } from 'node:string_decoder';
import { Parser } from 'saxen';
import { damaged } from './unreadable.js';

export type Attributes = Partial<Record<string, string>>;

/** Elements are named without their prefix, because writers differ in the prefixes and namespaces that they use. */
export interface Visitor {
  open?(name: string, attributes: () => Attributes, parent: string | undefined): void;
  /** `text` is what an element with no children holds. */
  close?(name: string, text: string, parent: string | undefined): void;
}

const CHUNK_BYTES = 64 * 1024;
/** A cell holds at most 32,767 characters, so no workbook goes this far without a tag. */
const MOST_BYTES_BETWEEN_TAGS = 1024 * 1024;
const MOST_DEPTH = 64;
const ENTITIES: Attributes = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** saxen's own decoder is not used, because it garbles characters beyond U+FFFF. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g, (whole, name: string) => {
    const code = Number(`0${name.slice(1)}`);
    return ENTITIES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });
}

export const isTrue = (attribute?: string): boolean => attribute === '1' || attribute === 'true';

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Walks a part in chunks, so that it is never held as one string. No entity that it declares is expanded. */
export function walkXml(bytes: Buffer, visitor: Visitor): void {
  const path: string[] = [];
  let [text, sinceTag] = ['', 0];
  const parser = new Parser()
    .on('openTag', (tag, attributes) => {
      const name = localName(tag);
      visitor.open?.(name, () => attributes() || {}, path.at(-1));
      if (path.push(name) > MOST_DEPTH) throw damaged(`its XML nests more than ${MOST_DEPTH} deep`);
      text = '';
      sinceTag = 0;
    })
    .on('closeTag', () => {
      const name = path.pop() ?? '';
      visitor.close?.(name, text, path.at(-1));
      text = '';
    })
    .on('text', (piece) => (text += decodeEntities(piece)))
    .on('cdata', (piece) => (text += piece))
    .on('error', () => {
      throw damaged('its XML is not well formed');
    });
  const decoder = new StringDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    if ((sinceTag += CHUNK_BYTES) > MOST_BYTES_BETWEEN_TAGS) throw damaged('it has a text longer than any cell');
    const chunk = decoder.write(bytes.subarray(at, at + CHUNK_BYTES));
    parser.write(at === 0 ? chunk.trimStart() : chunk);
  }
  parser.end();
  if (path.length > 0) throw damaged('its XML is cut short');
}
