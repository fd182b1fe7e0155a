import type { DatedEvent, Finding } from '#contract';
import { groupBy } from '#outlook';
import { asFindings, type Doubt } from './finding.js';
import { circuitIdOf, newIdOf } from './history.js';

const PLAIN = /^[!-~]*$/;
const UNSEEN = /[\p{White_Space}\p{Default_Ignorable_Code_Point}\p{Cf}]/gu;

/** Ids that differ only in case, spacing, invisible characters or Unicode form have the same look. */
export function lookOf(id: string): string {
  if (PLAIN.test(id)) return id.toLowerCase();
  return id.normalize('NFKD').replace(UNSEEN, '').toLowerCase().toUpperCase().toLowerCase().normalize('NFKD');
}

/** Writes out each character beyond ASCII, since the difference between two ids could not be seen otherwise. */
const spelt = (id: string): string =>
  JSON.stringify(id).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Returns the groups of different ids that look alike, each sorted. */
function alikeAmong(ids: Iterable<string>): string[][] {
  const firstOfLook = new Map<string, string>();
  const groups = new Map<string, Set<string>>();
  for (const id of ids) {
    const look = lookOf(id);
    const first = firstOfLook.get(look);
    if (first === undefined) firstOfLook.set(look, id);
    else if (first !== id) groups.set(look, (groups.get(look) ?? new Set([first])).add(id));
  }
  return [...groups.values()].map((group) => [...group].sort());
}

const differ = (ids: readonly string[]): string =>
  `${ids.slice(0, 10).map(spelt).join(' and ')} differ only in case, spacing, invisible characters or Unicode form.`;

export function lookAlikeCircuits(inForce: readonly DatedEvent[]): Doubt[] {
  const circuitIds: string[] = [];
  const respelt = new Set<string>();
  for (const event of inForce) {
    const circuitId = circuitIdOf(event);
    if (circuitId === undefined) continue;
    circuitIds.push(circuitId);
    if (event.type !== 'circuit.renamed') continue;
    circuitIds.push(event.newCircuitId);
    // A circuit that is renamed to mend its spelling is still one circuit.
    if (lookOf(event.newCircuitId) === lookOf(circuitId)) respelt.add(circuitId);
  }
  const groups = alikeAmong(respelt.size === 0 ? circuitIds : circuitIds.filter((id) => !respelt.has(id)));
  if (groups.length === 0) return [];
  const eventsOf = groupBy(inForce, circuitIdOf);
  const renamingsTo = groupBy(inForce, newIdOf);
  return groups.map((ids) => ({
    code: 'look-alike-id',
    cause: ['circuit', ...ids],
    eventIds: ids.flatMap((id) => [...(renamingsTo.get(id) ?? []), ...(eventsOf.get(id) ?? [])]).map(({ id }) => id),
    message: `The circuit ids ${differ(ids)}`,
    cost: 'They count as different circuits, so one circuit may be billed twice, or after its disconnect.',
    remedy: 'Void the events with the wrong spelling, or supersede them with the right circuitId.',
  }));
}

/**
 * Makes one finding for each group of account ids that look alike, on the id that sorts last. Pass only accounts that
 * have an event in force, so that voiding the events of a mistyped one mends it. `cleared` is what `clearedIn` gives.
 */
export function lookAlikeAccounts(accountIds: Iterable<string>, cleared: ReadonlySet<string> = new Set()): Finding[] {
  return alikeAmong(accountIds).flatMap((ids) => {
    const doubt: Doubt = {
      code: 'look-alike-id',
      cause: ['account', ...ids],
      eventIds: [],
      message: `The account ids ${differ(ids)}`,
      cost: 'They are billed apart, so a circuit may be billed twice or miss its plan.',
      remedy:
        'Void the events of the misspelt account, and send those that are still needed under the right accountId.',
    };
    return asFindings(
      ids.reduce((_, last) => last),
      [doubt],
      cleared,
    );
  });
}
