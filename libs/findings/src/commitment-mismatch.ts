import { addYears, type PlainDate } from '#calendar';
import type { DatedEvent, EventOf } from '#contract';
import { counted, type Fold } from '#engine';
import { groupBy } from '#outlook';
import { ninetyPercentOf } from '#plans';
import { isSurelyMet } from './commitment-screen.js';
import type { AccountFacts } from './facts.js';
import type { Doubt } from './finding.js';
import { foldThrough } from './fold-through.js';

type Start = EventOf<'plan.enrolled' | 'term.increased' | 'plan.renewed'>;

const SHORTEST_ETTVP_YEARS = 8;
/** The screen reads every event for each enrollment, so for more than these one fold is quicker. */
const MOST_SCREENED = 4;
const EVENTS_THAT_FILL = new Set(['circuit.added', 'circuit.moved', 'circuit.changed']);

function ds1SalsIn(fold: Fold): number {
  let sals = 0;
  for (const { shape } of fold.circuits()) if (shape.service === 'ds1' && shape.tariff === 'fcc-5') sals += shape.units;
  return sals;
}

function underMinimum(fold: Fold, { id, planId, effectiveOn }: Start): Doubt | undefined {
  const { standing, commitment } = fold.plan(planId) ?? {};
  if (!standing || standing.counted >= standing.minimum) return undefined;
  return {
    code: 'commitment-mismatch',
    cause: [id, 'minimum'],
    eventIds: [id],
    message:
      `At the end of its first day, ${effectiveOn}, plan ${planId} counts ${counted(standing.counted, 'unit')}, ` +
      `and its commitment of ${String(commitment)} calls for at least ${standing.minimum}.`,
    cost: 'Unless more units join it, its first review charges a shortfall penalty.',
    remedy: `Send the missing circuit.added or circuit.moved events, or supersede ${id} with the right commitment.`,
  };
}

/** 5.6.14(F) tests a commitment on entry, so it does not bind a plan that is taken over. */
function underNinetyPercent(fold: Fold, start: Start): Doubt[] {
  const { id, planId, effectiveOn } = start;
  const view = fold.plan(planId);
  const isTakeover = start.type === 'plan.enrolled' && (start.termStart ?? effectiveOn) < effectiveOn;
  if (view?.plan !== 'ds1-ettvp' || view.commitment === null || isTakeover) return [];
  const sals = ds1SalsIn(fold);
  if (view.commitment >= ninetyPercentOf(sals)) return [];
  return [
    {
      code: 'commitment-mismatch',
      cause: [id, 'ninety'],
      eventIds: [id],
      message:
        `At the end of its first day, ${effectiveOn}, ` +
        `plan ${planId} commits to ${view.commitment} SALs, under 90% of the account's ${sals}.`,
      cost: 'The commitment sets the level and the floor, so the rates may be wrong and a later shortfall may go uncharged.',
      remedy: `Supersede ${id} with a commitment of at least ${ninetyPercentOf(sals)}.`,
    },
  ];
}

/** The events that begin a plan with a commitment, or make it an ETTVP, less those that are plainly in order. */
function startsInDoubt(inForce: readonly DatedEvent[]): Start[] {
  const enrollments = inForce.filter((event) => event.type === 'plan.enrolled');
  const tvps = new Set(enrollments.filter(({ plan }) => plan === 'ds1-tvp').map(({ planId }) => planId));
  const conversions = inForce
    .filter((event) => event.type === 'term.increased' || event.type === 'plan.renewed')
    .filter(({ planId, termYears }) => tvps.has(planId) && termYears >= SHORTEST_ETTVP_YEARS);
  const committed = enrollments.filter(({ plan }) => plan !== 'opp');
  const isScreened = committed.length <= MOST_SCREENED;
  return [...committed.filter((event) => !isScreened || !isSurelyMet(inForce, event)), ...conversions];
}

/**
 * Checks each plan at the end of the day on which it was enrolled, or became an ETTVP. A plan that starts short is
 * mended once it reaches its minimum before its first review, as one does that is filled over its first months.
 */
export function commitmentMismatch(facts: AccountFacts, inForce: readonly DatedEvent[]): Doubt[] {
  const startsOn = groupBy(startsInDoubt(inForce), ({ effectiveOn }) => effectiveOn);
  const [firstDay] = [...startsOn.keys()].sort();
  if (firstDay === undefined) return [];
  const fillings = inForce.filter(({ type, effectiveOn }) => effectiveOn > firstDay && EVENTS_THAT_FILL.has(type));
  const days = [...new Set([...startsOn.keys(), ...fillings.map(({ effectiveOn }) => effectiveOn)])].sort();
  const events = facts.arrivals.map(({ event }) => event);
  const fold = facts.engine.fold(events, facts.snapshotBefore?.(firstDay), { isMetered: false });
  const doubts = new Set<Doubt>();
  const converted = new Set<string>();
  let short: { planId: string; reviewOn: PlainDate; doubt: Doubt }[] = [];
  for (const day of days) {
    short = short.filter(({ reviewOn }) => day < reviewOn);
    if (short.length === 0 && !startsOn.has(day)) continue;
    const changes = foldThrough(fold, day, ({ content }) => content.kind === 'plan-changed');
    const applied = new Set(changes.map(({ eventId }) => eventId));
    for (const { planId, doubt } of short) {
      const standing = fold.standingOfPlan(planId);
      if (standing && standing.counted >= standing.minimum) doubts.delete(doubt);
    }
    short = short.filter(({ doubt }) => doubts.has(doubt));
    for (const start of startsOn.get(day) ?? []) {
      const { id, planId, type } = start;
      if (converted.has(planId) || !applied.has(id)) continue;
      if (type !== 'plan.enrolled') converted.add(planId);
      for (const doubt of underNinetyPercent(fold, start)) doubts.add(doubt);
      const doubt = underMinimum(fold, start);
      if (doubt === undefined) continue;
      doubts.add(doubt);
      short.push({ planId, reviewOn: fold.plan(planId)?.nextReviewOn ?? addYears(day, 1), doubt });
    }
  }
  return [...doubts];
}
