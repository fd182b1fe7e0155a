import type { Problem } from './refusal.js';

type Fields = Record<string, unknown>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isCloudEvent = (value: Fields): boolean => 'specversion' in value;

/** Turns a structured CloudEvent into a flat event. Its other attributes describe the delivery, and are not kept. */
export function flattenCloudEvent(envelope: Fields): { flat: Fields } | { problem: Problem } {
  const { specversion, id, type, subject, data } = envelope;
  if (specversion !== '1.0') return { problem: { field: 'specversion', message: 'must be "1.0"' } };
  if (!isFields(data)) return { problem: { field: 'data', message: 'must be a JSON object' } };
  if (subject === undefined) return { problem: { field: 'subject', message: 'is required: it names the account' } };
  const own: Fields = { id, type, accountId: subject };
  const clash = Object.keys(own).find((name) => name in data && data[name] !== own[name]);
  if (clash !== undefined) return { problem: { field: `data.${clash}`, message: "differs from the CloudEvent's own" } };
  return { flat: { ...data, ...own } };
}

/** Turns a binary CloudEvent into a structured one. A body that has no CloudEvent headers is returned as it is. */
export function withCloudEventHeaders(body: unknown, attribute: (name: string) => string | undefined): unknown {
  const specversion = attribute('specversion');
  if (specversion === undefined) return body;
  return { specversion, id: attribute('id'), type: attribute('type'), subject: attribute('subject'), data: body };
}
