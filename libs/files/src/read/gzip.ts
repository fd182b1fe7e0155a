import { gunzipSync } from 'node:zlib';

type Unpacked = { bytes: Buffer; error?: undefined } | { error: string; reason?: 'too-large' };

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** A gzipped file may be gzipped again on its way over HTTP. */
const MOST_LAYERS = 2;

/** Unpacks gzip, and stops as soon as the result passes the limit. Other bytes are returned as they are. */
export function gunzip(packed: Buffer, mostBytes: number): Unpacked {
  let bytes = packed;
  for (let layers = 0; isGzip(bytes); layers++) {
    if (layers === MOST_LAYERS) return { error: `is gzipped more than ${MOST_LAYERS} times over` };
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: mostBytes, chunkSize: 256 * 1024 });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return code === 'ERR_BUFFER_TOO_LARGE'
        ? { error: `unpacks to more than ${mostBytes} bytes; split it into parts`, reason: 'too-large' }
        : { error: `is gzip that is damaged or cut short: ${message}` };
    }
  }
  return { bytes };
}
