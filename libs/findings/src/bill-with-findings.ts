import { laterOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT, type BillingEvent, type Entry, type Finding } from '#contract';
import { eventsInForce } from '#engine';
import { createEngine, eventsByAccount, numberedEntries } from '#plans';
import type { Arrival } from './facts.js';
import { clearedIn } from './finding.js';
import { findingsOf, generalFindingsOf } from './findings.js';
import { lookAlikeAccounts } from './look-alike-id.js';

const asArrivals = (events: readonly BillingEvent[]): Arrival[] => events.map((event) => ({ event }));

/**
 * Yields the same entries as `bill`, and reports each finding on the way. `through` stands for the closing date. The
 * events' order stands for their order of arrival.
 */
export function* billWithFindings(
  events: Iterable<BillingEvent>,
  { through, today }: { through: PlainDate; today: PlainDate },
  report: (finding: Finding) => void,
): Generator<Entry> {
  const accounts = eventsByAccount(events);
  const general = accounts.get(EVERY_ACCOUNT) ?? [];
  accounts.delete(EVERY_ACCOUNT);
  const engine = createEngine(general);
  // Whoever bills years ahead is modelling them, so their events are not far in the future.
  const facts = { today: laterOf(today, through), actualToday: today, closedThrough: through, isFile: true };
  const cleared = clearedIn(general);
  const inUse: string[] = [];
  for (const accountId of [...accounts.keys()].sort()) {
    const own = accounts.get(accountId) ?? [];
    const closedFold = engine.fold(own);
    yield* numberedEntries(accountId, closedFold, through);
    findingsOf({ ...facts, accountId, arrivals: asArrivals(own), general, engine, closedFold }).forEach(report);
    for (const id of clearedIn(own)) cleared.add(id);
    if (eventsInForce(own).length > 0) inUse.push(accountId);
  }
  generalFindingsOf({ ...facts, arrivals: asArrivals(general), accounts: () => accounts.values() }).forEach(report);
  lookAlikeAccounts(inUse, cleared).forEach(report);
}
