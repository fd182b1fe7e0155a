import { earlierOf, laterOf, type PlainDate } from '#calendar';
import type { DatedEvent } from '#contract';
import type { Charge, Content } from '#engine';
import { dollars, money } from '#money';
import { groupBy } from '#outlook';
import { rateKeyText, significantKeys, type RateKey } from '#rates';
import type { AccountFacts } from './facts.js';
import type { Doubt } from './finding.js';
import { foldThrough } from './fold-through.js';
import { listed } from './history.js';
import { changesWhere, type PublishedRates, type RateChange } from './rate-changes.js';

type Waiver = Content | Charge;

const isVolumePlan = (plan: string): boolean => plan === 'ds1-tvp' || plan === 'ds1-ettvp' || plan === 'ds3-tvp';

/** A type of SAL on a term, at whatever level. The term tells a TVP from an ETTVP. */
const salOnTerm = (key: RateKey): string => rateKeyText({ ...key, plan: 'month-to-month', level: undefined });

const increasesOfRates = new WeakMap<PublishedRates, Map<string, RateChange[]>>();

/** The increases that could free a volume plan, by the type of SAL and the term that they reach. */
function increasesIn(rates: PublishedRates): Map<string, RateChange[]> {
  let increases = increasesOfRates.get(rates);
  if (increases === undefined) {
    const mayFree = changesWhere(rates.changes, (now, before) => now.gt(before)).filter(
      ({ key, amount, event }) => isVolumePlan(key.plan) && amount === 'monthly' && event.cause !== 'fcc',
    );
    const byKey = groupBy(
      groupBy(mayFree, ({ key }) => key),
      ([key]) => salOnTerm(key),
    );
    increases = new Map([...byKey].map(([sal, levels]) => [sal, levels.flatMap(([, changes]) => changes)]));
    increasesOfRates.set(rates, increases);
  }
  return increases;
}

/** Lists each type of SAL that the account ever ordered, on each term that it ever asked for. */
function salsOrdered(inForce: readonly DatedEvent[]): string[] {
  const terms = new Set(inForce.flatMap((event) => ('termYears' in event ? event.termYears : [])));
  const items = inForce.flatMap((event) => ('elements' in event ? event.elements : []));
  const types = new Map(
    items
      .filter(({ element }) => element === 'sal')
      .map((item) => [[item.state, item.band, item.cdl, item.electronics].join(), item]),
  );
  return [...types.values()].flatMap((item) =>
    (['ds1', 'ds3'] as const).flatMap((service) => {
      const keys = { service, element: 'sal', ...significantKeys(service, 'sal', item) } as const;
      return [...terms].map((termYears) => salOnTerm({ plan: 'month-to-month', termYears, ...keys }));
    }),
  );
}

function waived(planId: string, day: PlainDate, increases: readonly RateChange[], charge: Waiver): Omit<Doubt, 'cost'> {
  const ids = [...new Set(increases.map(({ event }) => event.id))].sort();
  const { wouldHaveBeen } = charge.details ?? {};
  return {
    code: 'liability-waived',
    cause: [planId, day],
    eventIds: ids,
    message:
      `A rate increase of ${day}, in ${listed(ids)}, ` +
      `frees plan ${planId} from termination liability under ${charge.clause ?? 'its tariff'}.`,
    remedy:
      'If the FCC caused the increase, supersede the publication with cause fcc. ' +
      'If the rate is wrong, supersede it with the right one.',
    amount: typeof wouldHaveBeen === 'string' ? wouldHaveBeen : undefined,
  };
}

/**
 * 5.6.14(P), 5.6.19(L)(2): a rate increase may free a volume plan. The amount is what the plan was spared if it has
 * left, and otherwise what it would be spared by leaving on the day of the increase. The account is folded only if an
 * increase reaches a SAL that it has ordered, and then only once.
 */
export function liabilityWaived(
  facts: AccountFacts,
  inForce: readonly DatedEvent[],
  rates: () => readonly PublishedRates[],
): Doubt[] {
  const enrollments = inForce
    .filter((event) => event.type === 'plan.enrolled')
    .filter(({ plan }) => isVolumePlan(plan));
  const books = enrollments.length === 0 ? [] : rates().map(increasesIn);
  if (books.every(({ size }) => size === 0)) return [];
  const firstEnrolledOn = enrollments.map(({ effectiveOn }) => effectiveOn).reduce(earlierOf);
  const reaching = salsOrdered(inForce)
    .flatMap((sal) => books.flatMap((book) => book.get(sal) ?? []))
    .filter(({ event }) => firstEnrolledOn < event.effectiveOn);
  const increasesOn = groupBy(reaching, ({ event }) => event.effectiveOn);
  const days = [...increasesOn.keys()].sort();
  const [firstDay] = days;
  if (firstDay === undefined) return [];

  const planIds = new Set(enrollments.map(({ planId }) => planId));
  const leavings = inForce.filter(
    (event) => (event.type === 'plan.cancelled' || event.type === 'plan.renewed') && planIds.has(event.planId),
  );
  const renewed = new Set(leavings.flatMap((event) => (event.type === 'plan.renewed' ? event.planId : [])));
  const events = facts.arrivals.map(({ event }) => event);
  const fold = facts.engine.fold(events, facts.snapshotBefore?.(firstDay), { isMetered: false });
  const doubts = new Map<string, Doubt>();
  const note = (planId: string, charge: Waiver, leaving: string): void => {
    const day = String(charge.details?.rateRaisedOn);
    const plan = fold.plan(planId)?.plan;
    const ofDay = increasesOn.get(day) ?? [];
    const ofPlan = ofDay.filter(({ key }) => key.plan === plan);
    const doubt = waived(planId, day, ofPlan.length > 0 ? ofPlan : ofDay, charge);
    const cost =
      doubt.amount === undefined
        ? 'The amount is not known, because the plan is between terms or a rate is missing.'
        : `${leaving} ${dollars(money(doubt.amount))}.`;
    doubts.set(JSON.stringify(doubt.cause), { ...doubt, cost });
  };
  const isFreed = ({ details }: Content): boolean => details.waived === 'rate-increase';
  const foldTo = (date: PlainDate): void => {
    for (const { planId, content } of foldThrough(fold, date, (entry) => isFreed(entry.content)))
      if (planId !== null) note(planId, content, 'By leaving its term, the customer was spared');
  };
  // A DS1 plan is freed only once in a term, so its later increases need no fold.
  const freedUntil = new Map<string, PlainDate>();
  for (const day of days) {
    if ([...planIds].every((planId) => day < (freedUntil.get(planId) ?? day))) continue;
    foldTo(day);
    for (const planId of planIds) {
      const charge = fold.waiverEarned(planId);
      if (charge === undefined) continue;
      note(planId, charge, 'By leaving on that day, the customer would be spared');
      const view = fold.plan(planId);
      if (view !== undefined && view.plan !== 'ds3-tvp' && !renewed.has(planId)) freedUntil.set(planId, view.termEnd);
    }
  }
  if (doubts.size > 0) foldTo(leavings.map(({ effectiveOn }) => effectiveOn).reduce(laterOf, firstDay));
  return [...doubts.values()];
}
