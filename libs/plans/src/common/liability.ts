import { DAYS_PER_MONTH, describeMonths } from '#calendar';
import { WAIVER_REASONS, type WaiverReason } from '#contract';
import type { Account, Charge, Plan } from '#engine';
import { dollars, money, toAmount, ZERO, type Money } from '#money';
import { significantKeys, type Edition, type Rate } from '#rates';

/** A part of the remaining term, in thirtieths of a month, and the percentage of its charges that the customer owes. */
export interface Portion {
  readonly percent: number;
  readonly days: number;
}

/** Adds up the monthly charge x the percentage x the months, over all portions. It divides last, to stay exact. */
export function shareOfRemainder(monthly: Money, portions: readonly Portion[]): { amount: Money; formula: string } {
  const percentDays = portions.reduce((sum, { percent, days }) => sum + percent * days, 0);
  const terms = portions
    .filter(({ days }) => days > 0)
    .map(({ percent, days }) => `${percent}% x ${describeMonths(days)}`);
  return {
    amount: monthly.times(percentDays).div(100 * DAYS_PER_MONTH),
    formula: terms.length > 1 ? `(${terms.join(' + ')})` : (terms[0] ?? describeMonths(0)),
  };
}

/**
 * A termination liability of zero. Given `owed`, the charge that the waiver replaces, it also says what that would have
 * been, unless a rate for it is missing.
 */
export function waivedLiability(waived: WaiverReason, clause: string, details?: object, owed?: Charge): Charge {
  const charge: Charge = {
    kind: 'termination-liability',
    clause,
    price: { lines: [], missing: [] },
    amount: ZERO,
    working: `$0.00; waived. ${WAIVER_REASONS[waived]}`,
    details: { waived, ...details },
  };
  if (owed === undefined || owed.price.missing.length > 0) return charge;
  const wouldHaveBeen = toAmount(owed.amount);
  return {
    ...charge,
    working: `$0.00; waived, and would have been ${dollars(money(wouldHaveBeen))}. ${WAIVER_REASONS[waived]}`,
    steps: [...(owed.steps ?? []), `Without the waiver: ${owed.working}.`],
    details: { ...charge.details, wouldHaveBeen },
  };
}

/** What has become of the monthly rate of some SALs on a plan, between an earlier edition of the rates and today's. */
export interface RateChange {
  readonly sals: number;
  readonly before: Rate;
  readonly now: Rate;
}

/** Prices the plan's SALs in both editions, at today's term and level. A SAL that lacks either rate is left out. */
export function rateChangesSince(account: Account, plan: Plan, edition: Edition): RateChange[] {
  const { book } = account.pricing;
  const { tables } = account.rulesOf(plan).rateBasis(plan);
  return [...account.shapesOn(plan)].flatMap(([{ service, items }, circuits]) =>
    items.flatMap((item) => {
      const { element, quantity } = item;
      const keys = tables.map((table) => ({ ...table, service, element, ...significantKeys(service, element, item) }));
      const [before, now] = [book.rate(keys, 'monthly', edition), book.rate(keys, 'monthly', account.edition)];
      return before === undefined || now === undefined ? [] : [{ sals: quantity * circuits, before, now }];
    }),
  );
}

/**
 * Whether the rate of a SAL on the plan ends today at least `leastPercent` above that of the day before. Each rate has
 * the cause of the publication that holds for it at the day's end, and an increase that the FCC caused does not count.
 */
export function companyRaisedRate(account: Account, plan: Plan, dayBefore: Edition, leastPercent: number): boolean {
  const { publications } = account.pricing.book;
  return rateChangesSince(account, plan, dayBefore).some(
    ({ before, now }) =>
      now.value.gt(before.value) &&
      now.value.times(100).gte(before.value.times(100 + leastPercent)) &&
      publications[now.edition - 1]?.event.cause !== 'fcc',
  );
}
