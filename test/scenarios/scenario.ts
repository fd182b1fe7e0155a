import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PENALTY_KINDS, standingEntries, validateEvent } from '#contract';
import { sumAmounts } from '#money';

const FOLDER = fileURLToPath(new URL('cases', import.meta.url));

/** An entry of these kinds that no expectation selects fails its scenario. */
const MUST_BE_EXPECTED = [...PENALTY_KINDS, 'rejection', 'unrated'];

export function valid(input) {
  const { event, problems } = validateEvent(input);
  if (problems) throw new Error(`${JSON.stringify(problems)} in ${JSON.stringify(input)}`);
  return event;
}

/** `repeat: [1, 90]` stands for 90 events, with `{n}` replaced in each. */
function expand({ repeat: [first, last] = [0, 0], ...event }, accountId) {
  const text = JSON.stringify({ accountId, ...event });
  return Array.from({ length: last - first + 1 }, (_, at) => valid(JSON.parse(text.replaceAll('{n}', first + at))));
}

export const SCENARIOS = readdirSync(FOLDER)
  .sort()
  .map((file) => {
    const { title, through, events, expect } = JSON.parse(readFileSync(join(FOLDER, file), 'utf8'));
    const name = basename(file, '.json');
    const eventsFor = (accountId = name) => events.flatMap((event) => expand(event, accountId));
    return { name, title, through, expectations: expect, eventsFor };
  });

/** A seeded Fisher-Yates shuffle of a copy. */
export function shuffled(items, seed) {
  const copy = [...items];
  let state = seed * 7919 + 1;
  for (let at = copy.length - 1; at > 0; at--) {
    state = (state * 48271) % 2147483647;
    const other = state % (at + 1);
    [copy[at], copy[other]] = [copy[other], copy[at]];
  }
  return copy;
}

const valueAt = (entry, path) => path.split('.').reduce((value, key) => value?.[key], entry);
const selects = (where, entry) => Object.entries(where).every(([path, wanted]) => valueAt(entry, path) === wanted);
const totalOf = (entries) => sumAmounts(entries.map((entry) => entry.amount));

/** Checks one account's whole ledger, corrections included, against a scenario. */
export function expectScenario({ expectations }, ledger) {
  const standing = standingEntries(ledger);
  expect(totalOf(ledger)).toBe(totalOf(standing));
  expect(ledger.findIndex((entry, at) => entry.sequence !== at + 1)).toBe(-1);
  for (const { where, total, count } of expectations) {
    const found = standing.filter((entry) => selects(where, entry));
    if (total !== undefined) expect({ where, total: totalOf(found) }).toEqual({ where, total });
    else if (count !== undefined) expect({ where, count: found.length }).toEqual({ where, count });
    else expect({ where, found: found.length > 0 }).toEqual({ where, found: true });
  }
  const isSurprise = (entry) =>
    MUST_BE_EXPECTED.includes(entry.kind) &&
    entry.amount !== '0.00' &&
    !expectations.some(({ where }) => selects(where, entry));
  expect(standing.filter(isSurprise)).toEqual([]);
}
