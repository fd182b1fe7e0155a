import type { Entry } from '#contract';
import { JsonBytes } from './json-bytes.js';
import type { Layout } from './layout.js';

const ID = Buffer.from('{"id":');
const EVENT_ID = Buffer.from(',"eventId":');

/** The object as JSON, without its outer braces. */
const members = (fields: object): string => JSON.stringify(fields).slice(1, -1);

const sameDay = (a: Entry, b: Entry): boolean =>
  a.accountId === b.accountId && a.date === b.date && a.period === b.period;

const sameEnding = (a: Entry, b: Entry): boolean =>
  a.reverses === b.reverses &&
  a.replaces === b.replaces &&
  a.kind === b.kind &&
  a.amount === b.amount &&
  a.clause === b.clause &&
  a.working === b.working &&
  a.readings === b.readings;

/**
 * Writes one JSON object a line. For speed, repeated parts are encoded only once: consecutive entries often share their
 * account and date, and circuits with the same price share one `details` object.
 */
export function ndjsonLayout(): Layout {
  const output = new JsonBytes();
  const endings = new WeakMap<object, { of: Entry; json: Buffer }>();
  let day: { of: Entry; account: Buffer; plans: Map<string | null, Buffer> } | undefined;

  function dayOf(entry: Entry): NonNullable<typeof day> {
    if (day && sameDay(day.of, entry)) return day;
    const account = Buffer.from(`,${members({ accountId: entry.accountId })},"sequence":`);
    return (day = { of: entry, account, plans: new Map() });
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
    const { account, plans } = dayOf(entry);
    const { sequence, date, period, planId } = entry;
    let dateAndPlan = plans.get(planId);
    if (dateAndPlan === undefined)
      plans.set(planId, (dateAndPlan = Buffer.from(`,${members({ date, period, planId })},"circuitId":`)));
    output.raw(ID).string(entry.id).raw(account).wholeNumber(sequence).raw(dateAndPlan);
    output.string(entry.circuitId).raw(EVENT_ID).string(entry.eventId).raw(endingOf(entry));
  }

  return {
    rows(entries): Buffer {
      for (const entry of entries) {
        // A stored entry has more fields and shares no objects with other entries, so it is encoded whole.
        if ('hash' in entry) output.raw(Buffer.from(`${JSON.stringify(entry)}\n`));
        else add(entry);
      }
      return output.take();
    },
  };
}
