import type { IncomingHttpHeaders } from 'node:http';
import { Refusal } from '#contract';

/** An attribute of a binary-mode CloudEvent. The HTTP binding percent-encodes them. */
export function cloudEventAttribute(headers: IncomingHttpHeaders, name: string): string | undefined {
  const value = headers[`ce-${name}`];
  const isStructured = headers['content-type']?.toLowerCase().startsWith('application/cloudevents');
  if (typeof value !== 'string' || isStructured) return undefined;
  try {
    // Node reads header bytes as Latin-1. Those that a sender left unescaped are UTF-8 too.
    return decodeURIComponent(value.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
  } catch {
    throw new Refusal([{ where: 'headers', field: `ce-${name}`, message: 'must be percent-encoded UTF-8' }]);
  }
}
