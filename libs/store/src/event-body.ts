import { randomUUID } from 'node:crypto';
import { LosslessNumber, parse } from 'lossless-json';
import { sameContent, type BillingEvent } from '#contract';

/** An event as the log holds it. A number in `meta` that a double would round keeps its digits. */
export function bodyOf(event: BillingEvent): string {
  const body = JSON.stringify(event);
  if (event.meta === undefined || !body.includes('"isLosslessNumber":true')) return body;
  // Not the library's writer: it would take a sender's own object with that key for a number.
  const mark = randomUUID();
  const marked = JSON.stringify(event, (_key, value: unknown) =>
    value instanceof LosslessNumber ? mark + value.value : value,
  );
  return marked.replace(new RegExp(`"${mark}([^"]+)"`, 'g'), '$1');
}

const hasLongNumber = (body: string): boolean => /\d{16}/.test(body);

/** Whether two bodies hold the same event, whatever the order of their keys. */
export function isSameBody(a: string, b: string): boolean {
  if (a === b) return true;
  return sameContent(JSON.parse(a), JSON.parse(b)) && (!hasLongNumber(a) || sameContent(parse(a), parse(b)));
}
