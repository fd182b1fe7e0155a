import { addDays, addYears, earlierOf, laterOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT, firstDayBilledBy, idsVoidedBy, type BillingEvent } from '#contract';
import { differenceByMonth, type Fold } from '#engine';
import { dollars, fromCents, money, toCents } from '#money';
import { createEngine } from '#plans';
import type { AccountFacts, GeneralFacts } from './facts.js';
import { findingId, type Doubt } from './finding.js';
import { idsOf, listed, subjectOf, type History } from './history.js';

const code = 'back-billing';
const DAYS_OF_ORDINARY_DELAY = 180;
const YEARS_ASTRAY_IN_A_FILE = 10;
/** Each amount takes two folds, so only an account's newest findings get one. */
const MOST_PRICED = 12;

/** The far-reaching events that arrived under one closing date, with the corrections that were later made to them. */
interface Batch {
  /** The id of the batch's first event. It stays, even if that event is voided. */
  readonly name: string;
  through: PlainDate;
  readonly events: BillingEvent[];
  /** The events that still reach far back, each with the first day that it touches. */
  readonly reaching: Map<BillingEvent, PlainDate>;
  isCleared: boolean;
}

interface Effect {
  entries: number;
  cents: bigint;
}

/** Returns what a batch changes in the closed days, or nothing if that cannot be worked out. */
type Pricer = (batch: Batch) => Effect | undefined;

const datesOf = (events: readonly (BillingEvent | undefined)[]): PlainDate[] =>
  events.flatMap((event) => (event && firstDayBilledBy(event)) ?? []);

/** A clearing ends its batch, so that it cannot hide a mistake that arrives after it. */
function batchesIn(history: History, accountId: string): Batch[] {
  const byFinding = new Map<string, Batch>();
  const byClosingDate = new Map<PlainDate, Batch>();
  const byEvent = new Map<string, Batch>();
  const withdrawn = new Set<string>();
  let [closed, limit] = ['', ''];
  for (const { event, closedThrough } of history.arrivals) {
    const cleared = event.type === 'finding.cleared' && !history.isVoided(event) && byFinding.get(event.findingId);
    if (cleared) cleared.isCleared = true;
    const targets = idsVoidedBy(event).filter((id) => !withdrawn.has(id));
    for (const id of targets) withdrawn.add(id);
    if (typeof closedThrough !== 'string') continue;
    if (closedThrough !== closed) [closed, limit] = [closedThrough, addDays(closedThrough, -DAYS_OF_ORDINARY_DELAY)];
    const firstDay = firstDayBilledBy(event);
    const isFar = firstDay !== undefined && firstDay < limit && !withdrawn.has(event.id);
    if (!isFar && targets.length === 0) continue;

    // To withdraw an event that is itself in doubt mends it, and is no further reach into the books.
    const isInDoubt = (id: string): boolean => byEvent.get(id)?.isCleared === false;
    const mended = byEvent.get(targets.find(isInDoubt) ?? '');
    const removed = targets
      .filter((id) => !isInDoubt(id))
      .map((id) => history.event(id))
      .filter((target) => target !== undefined && history.arrivedBefore(target, event));
    const far = datesOf(removed).filter((date) => date < limit);
    if (mended === undefined && !isFar && far.length === 0) continue;

    let batch = mended ?? byClosingDate.get(closed);
    if (batch === undefined || batch.isCleared) {
      batch = { name: event.id, through: closed, events: [], reaching: new Map(), isCleared: false };
      byClosingDate.set(closed, batch);
      byFinding.set(findingId(accountId, { code, cause: [batch.name] }), batch);
    }
    batch.events.push(event);
    batch.through = laterOf(batch.through, closed);
    byEvent.set(event.id, batch);
    if (isFar && !history.isVoided(event)) far.push(firstDay);
    if (far.length > 0) batch.reaching.set(event, far.reduce(earlierOf));
  }
  return [...byFinding.values()].filter(({ isCleared, reaching }) => !isCleared && reaching.size > 0);
}

/**
 * A file does not say what was closed when each event came, and old dates are usual in it. So only a stray is doubted:
 * an event that follows others, is dated many years before them all, and is the only one about its circuit or plan.
 */
function strayIn(history: History, through: PlainDate): Batch[] {
  const inForce = history.inForce.filter(({ type }) => type !== 'account.described');
  if (inForce.length < 2) return [];
  const stray = inForce.reduce((a, b) => (b.effectiveOn < a.effectiveOn ? b : a));
  const [subject, limit] = [subjectOf(stray), addYears(stray.effectiveOn, YEARS_ASTRAY_IN_A_FILE)];
  if (stray === inForce[0] || subject === undefined || stray.effectiveOn > through) return [];
  const isApart = (event: (typeof inForce)[number]): boolean =>
    event.effectiveOn > limit &&
    subjectOf(event) !== subject &&
    !('planId' in event && `plan ${event.planId ?? ''}` === subject);
  if (!inForce.every((event) => event === stray || isApart(event))) return [];
  const reaching = new Map([[stray, stray.effectiveOn]]);
  return [{ name: stray.id, through, events: [stray], reaching, isCleared: false }];
}

function addEffect(effect: Effect, before: Fold, after: Fold, through: PlainDate): Effect {
  for (const changes of differenceByMonth({ fold: before, through }, { fold: after, through })) {
    for (const { reversed, added } of changes) {
      effect.entries += Number(reversed !== undefined) + Number(added !== undefined);
      effect.cents += toCents(added?.content.amount ?? '0.00') - toCents(reversed?.content.amount ?? '0.00');
    }
  }
  return effect;
}

function without({ events }: History, batch: Batch): BillingEvent[] {
  const left = new Set(batch.events);
  return events.filter((event) => !left.has(event));
}

function costOf(effect: Effect | undefined, through: PlainDate): string {
  if (effect === undefined) return 'Every closed day since then may be billed anew, in the open period.';
  const size = dollars(money(fromCents(effect.cents)).abs());
  const entries = `${effect.entries} ${effect.entries === 1 ? 'entry' : 'entries'}`;
  return `That ${effect.cents < 0n ? 'credits' : 'bills'} ${size} for the days through ${through}, in ${entries}.`;
}

function doubtsOf(batches: readonly Batch[], price: Pricer, isFile = false): Doubt[] {
  return batches.flatMap((batch, at): Doubt[] => {
    const effect = at < batches.length - MOST_PRICED ? undefined : price(batch);
    if (effect?.entries === 0) return [];
    const ids = idsOf([...batch.reaching.keys()]);
    const from = [...batch.reaching.values()].reduce(earlierOf);
    const gap = isFile
      ? `${YEARS_ASTRAY_IN_A_FILE} years before any other event of the account`
      : `${DAYS_OF_ORDINARY_DELAY} days before the closing date of ${batch.through}`;
    return [
      {
        code,
        cause: [batch.name],
        eventIds: ids,
        message: `${listed(ids)} ${ids.length === 1 ? 'reaches' : 'reach'} back to ${from}, more than ${gap}.`,
        cost: costOf(effect, batch.through),
        remedy:
          'Supersede an event whose date is mistyped, and send one that was wrongly voided again under a new id. ' +
          'If all is as meant, clear this finding.',
        amount: effect && fromCents(effect.cents),
      },
    ];
  });
}

export function backBilling(history: History, facts: AccountFacts): Doubt[] {
  const { accountId, engine, closedThrough, isFile } = facts;
  const batches =
    isFile === true && closedThrough !== null ? strayIn(history, closedThrough) : batchesIn(history, accountId);
  const price: Pricer = (batch) => {
    const targets = batch.events.flatMap(idsVoidedBy).map((id) => history.event(id));
    const snapshot = facts.snapshotBefore?.(datesOf([...batch.events, ...targets]).reduce(earlierOf));
    const [before, after] = [engine.fold(without(history, batch), snapshot), engine.fold(history.events, snapshot)];
    return addEffect({ entries: 0, cents: 0n }, before, after, batch.through);
  };
  return doubtsOf(batches, price, isFile);
}

export function generalBackBilling(history: History, { accounts }: GeneralFacts): Doubt[] {
  return doubtsOf(batchesIn(history, EVERY_ACCOUNT), (batch) => {
    if (accounts === undefined) return undefined;
    const [before, after] = [createEngine(without(history, batch)), createEngine(history.events)];
    const effect = { entries: 0, cents: 0n };
    for (const events of accounts()) addEffect(effect, before.fold(events), after.fold(events), batch.through);
    return effect;
  });
}
