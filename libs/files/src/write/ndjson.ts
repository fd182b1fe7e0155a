import type { Entry } from '#contract';
import type { Layout } from './layout.js';

const NEEDS_ESCAPE = /["\\\p{Cc}\p{Cs}]/u;

function quoted(text: string | null): string {
  return text === null || NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function sameFigures(a: Entry, b: Entry): boolean {
  return (
    a.kind === b.kind &&
    a.amount === b.amount &&
    a.clause === b.clause &&
    a.working === b.working &&
    a.readings === b.readings
  );
}

/** Circuits with one price share their `details` object, so most of each line is serialised only once. */
export function ndjsonLayout(): Layout {
  const endings = new WeakMap<object, { of: Entry; json: string }>();

  function ending(entry: Entry): string {
    const known = endings.get(entry.details);
    if (known && sameFigures(known.of, entry)) return known.json;
    const { kind, amount, clause, working, details, readings } = entry;
    const json = `${JSON.stringify({ kind, amount, clause, working, details, readings }).slice(1)}\n`;
    endings.set(details, { of: entry, json });
    return json;
  }

  function line(entry: Entry): string {
    // A stored entry has more fields, and shares nothing.
    if ('hash' in entry) return `${JSON.stringify(entry)}\n`;
    return (
      `{"id":${quoted(entry.id)},"accountId":${quoted(entry.accountId)},"sequence":${entry.sequence},` +
      `"date":"${entry.date}","period":"${entry.period}","planId":${quoted(entry.planId)},` +
      `"circuitId":${quoted(entry.circuitId)},"eventId":${quoted(entry.eventId)},` +
      `"reverses":${quoted(entry.reverses)},"replaces":${quoted(entry.replaces)},${ending(entry)}`
    );
  }

  return { rows: (entries) => entries.reduce((text, entry) => text + line(entry), '') };
}
