import type { FastifyInstance, FastifyRequest } from 'fastify';
import { LIMITS } from '#contract';
import { countSeparators, gunzip } from '#files';
import { HttpProblem } from './problem.js';

export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export const MEDIA_TYPES = [
  'application/json',
  'application/x-ndjson',
  'application/ndjson',
  'application/jsonl',
  'application/cloudevents+json',
  'application/cloudevents-batch+json',
  'text/csv',
  'text/tab-separated-values',
  'application/json-seq',
  'application/gzip',
  'application/x-gzip',
  WORKBOOK_TYPE,
  // Content decides the format. Windows labels CSV files with the first of these, and the rest get advice on saving.
  'application/vnd.ms-excel',
  'application/vnd.ms-excel.sheet.macroenabled.12',
  'application/vnd.ms-excel.sheet.binary.macroenabled.12',
  'application/vnd.oasis.opendocument.spreadsheet',
  'application/octet-stream',
];

const OTHER_PACKINGS = /\b(?:br|deflate|zstd|compress)\b/i;

/** Gzip is known by its content, and is unpacked here so that the limits of a request apply to what it holds. */
function unpack(body: Buffer, contentEncoding = ''): Buffer | HttpProblem {
  if (OTHER_PACKINGS.test(contentEncoding)) return new HttpProblem(415, 'Content-Encoding must be gzip, or absent.');
  const unpacked = gunzip(body, LIMITS.requestBytes);
  if (unpacked.error !== undefined)
    return new HttpProblem(unpacked.reason === 'too-large' ? 413 : 400, `The body ${unpacked.error}.`);
  if (countSeparators(unpacked.bytes) <= LIMITS.separatorsPerRequest) return unpacked.bytes;
  const detail = `The body has more than ${LIMITS.separatorsPerRequest} values, cells or lines. Send it in parts.`;
  return new HttpProblem(413, detail);
}

export const charsetOf = (headers: FastifyRequest['headers']): string | undefined =>
  /;\s*charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1];

/** Bodies stay bytes, so that HTTP reads them exactly as files and Kafka messages are read. A thread unpacks its own. */
export function acceptRawBodies(fastify: FastifyInstance, goesToThread: (request: FastifyRequest) => boolean): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(MEDIA_TYPES, { parseAs: 'buffer' }, (request, body, done) => {
    const bytes = goesToThread(request) ? body : unpack(body as Buffer, request.headers['content-encoding']);
    if (bytes instanceof HttpProblem) done(bytes);
    else done(null, bytes);
  });
}
