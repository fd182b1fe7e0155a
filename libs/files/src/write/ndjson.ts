import type { Entry } from '#contract';
import { JsonBytes } from './json-bytes.js';
import type { Layout } from './layout.js';

const ID = Buffer.from('{"id":');
const EVENT_ID = Buffer.from(',"eventId":');

/** Some fields as JSON, with no braces. */
const members = (fields: object): string => JSON.stringify(fields).slice(1, -1);

const samePlace = (a: Entry, b: Entry): boolean =>
  a.accountId === b.accountId && a.date === b.date && a.period === b.period && a.planId === b.planId;

const sameEnding = (a: Entry, b: Entry): boolean =>
  a.reverses === b.reverses &&
  a.replaces === b.replaces &&
  a.kind === b.kind &&
  a.amount === b.amount &&
  a.clause === b.clause &&
  a.working === b.working &&
  a.readings === b.readings;

/** Neighbours share their account, date and plan, and circuits with one price their `details`: each is encoded once. */
export function ndjsonLayout(): Layout {
  const output = new JsonBytes();
  const endings = new WeakMap<object, { of: Entry; json: Buffer }>();
  let place: { of: Entry; account: Buffer; dateAndPlan: Buffer } | undefined;

  function placeOf(entry: Entry): NonNullable<typeof place> {
    if (place && samePlace(place.of, entry)) return place;
    const { accountId, date, period, planId } = entry;
    const account = Buffer.from(`,${members({ accountId })},"sequence":`);
    const dateAndPlan = Buffer.from(`,${members({ date, period, planId })},"circuitId":`);
    return (place = { of: entry, account, dateAndPlan });
  }

  function endingOf(entry: Entry): Buffer {
    const known = endings.get(entry.details);
    if (known && sameEnding(known.of, entry)) return known.json;
    const { reverses, replaces, kind, amount, clause, working, details, readings } = entry;
    const json = Buffer.from(
      `,${members({ reverses, replaces, kind, amount, clause, working, details, readings })}}\n`,
    );
    endings.set(details, { of: entry, json });
    return json;
  }

  function add(entry: Entry): void {
    const { account, dateAndPlan } = placeOf(entry);
    output.raw(ID).string(entry.id).raw(account).number(entry.sequence).raw(dateAndPlan);
    output.string(entry.circuitId).raw(EVENT_ID).string(entry.eventId).raw(endingOf(entry));
  }

  return {
    rows(entries): Buffer {
      for (const entry of entries) {
        // A stored entry has more fields, and shares nothing.
        if ('hash' in entry) output.raw(Buffer.from(`${JSON.stringify(entry)}\n`));
        else add(entry);
      }
      return output.take();
    },
  };
}
