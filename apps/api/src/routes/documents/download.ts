import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { safeFileName } from '#files';
import { WORKBOOK_TYPE } from '../../http/bodies.js';

const MEDIA_TYPES = {
  pdf: 'application/pdf',
  xlsx: WORKBOOK_TYPE,
  zip: 'application/zip',
  csv: 'text/csv; charset=utf-8',
  json: 'application/json; charset=utf-8',
  journal: 'text/plain; charset=utf-8',
  beancount: 'text/plain; charset=utf-8',
};

type Body = Buffer | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** The name may hold a user's text. RFC 6266 gives it twice: in ASCII, and in UTF-8 for clients that know it. */
export function contentDisposition(name: string, extension: string): string {
  const file = `${safeFileName(name)}.${extension}`;
  const ascii = file.replace(/[^\w.-]/gu, '_');
  return `attachment; filename="${ascii}"${ascii === file ? '' : `; filename*=UTF-8''${encodeURIComponent(file)}`}`;
}

/** Answers with a file, which is read no faster than the client takes it. */
export const download = (body: Body, name: string, extension: keyof typeof MEDIA_TYPES): StreamableFile =>
  new StreamableFile(Readable.from(body, { objectMode: false }), {
    type: MEDIA_TYPES[extension],
    disposition: contentDisposition(name, extension),
  });
