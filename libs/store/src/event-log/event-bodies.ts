import { randomUUID } from 'node:crypto';
import { LosslessNumber, parse } from 'lossless-json';
import { isSameEvent, sameContent, type BillingEvent } from '#contract';

/** An event as the log holds it. A number in `meta` that a double would round keeps its digits. */
export function bodyOf(event: BillingEvent): string {
  const body = JSON.stringify(event);
  if (event.meta === undefined || !body.includes('"isLosslessNumber":true')) return body;
  // lossless-json's own writer is not used, because it would mistake a sender's object with that key for a number.
  const mark = randomUUID();
  const marked = JSON.stringify(event, (_key, value: unknown) =>
    value instanceof LosslessNumber ? mark + value.value : value,
  );
  return marked.replace(new RegExp(`"${mark}([^"]+)"`, 'g'), '$1');
}

const hasLongNumber = (body: string): boolean => /\d{16}/.test(body);
const exactMetaOf = (body: string): unknown => (parse(body) as { meta?: unknown }).meta ?? {};

/** Whether two bodies hold the same event, whatever the order of their keys and the defaults that they spell out. */
export function isSameBody(a: string, b: string): boolean {
  if (a === b) return true;
  if (!isSameEvent(JSON.parse(a) as BillingEvent, JSON.parse(b) as BillingEvent)) return false;
  return !hasLongNumber(a) || sameContent(exactMetaOf(a), exactMetaOf(b));
}
