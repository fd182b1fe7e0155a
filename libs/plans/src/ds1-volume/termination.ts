import { addDays, addYears, billingDays, describeSpan, earlierOf, laterOf, type PlainDate } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, counted, forUnits, type Account, type Charge, type Price } from '#engine';
import { ZERO } from '#money';
import type { Edition } from '#rates';
import { companyRaisedRate, rateChangesSince, shareOfRemainder, waivedLiability } from '../common/liability.js';
import { endPlan } from '../common/term.js';
import { describeLowestRate, lowestRate, type Ds1VolumePlan, type Variant } from './plan.js';

type Multiplexing = EventOf<'plan.cancelled'>['multiplexing'];

/** 5.6.14(C), (P): any rate increase frees the customer from termination liability, unless the FCC caused it. */
export function noteRateIncrease(account: Account, plan: Ds1VolumePlan, dayBefore: Edition): void {
  if (companyRaisedRate(account, plan, dayBefore, 0)) plan.ratesRaisedOn.push(account.today);
}

/**
 * The monthly amount that 5.6.14(O) takes its percentages of. [committed-base] SALs short of the commitment are priced
 * too, at the lowest rate, so that disconnecting them first does not erase the liability. [in-service-base] Only the
 * SALs on the plan are priced.
 */
function baseOf(
  account: Account,
  plan: Ds1VolumePlan,
): Pick<Charge, 'readings'> & { price: Price; salsShort: number; steps: string[] } {
  const mrc = account.mrcOf(plan);
  const sals = account.unitsOn(plan);
  const upgraded = plan.upgraded.sals;
  const salsShort = plan.commitment - sals - upgraded;
  const inService = `The plan has ${counted(sals, 'SAL')}, for ${mrc.formula}.`;
  if (salsShort <= 0) return { price: mrc, salsShort: 0, steps: [inService] };

  const reading = account.reading('committed-base');
  const short =
    `${plan.commitment} committed - ${sals} on the ` +
    `plan${upgraded > 0 ? ` - ${upgraded} upgraded` : ''} = ${counted(salsShort, 'SAL')} short`;
  if (reading === 'in-service-base')
    return { price: mrc, salsShort: 0, steps: [inService, `${short}, at no charge.`], readings: [reading] };
  const lowest = forUnits(lowestRate(account, plan), salsShort);
  return {
    price: {
      total: mrc.total.plus(lowest.total.times(salsShort)),
      lines: [...mrc.lines, ...lowest.lines],
      missing: mrc.missing,
      formula: `(${mrc.formula} + ${lowest.formula} x ${counted(salsShort, 'SAL')} short)`,
    },
    salsShort,
    steps: [inService, `${short}.`, describeLowestRate(account, plan, lowest)],
    readings: [reading],
  };
}

/**
 * 5.6.14(O): the customer owes one percentage of the monthly charges for the rest of the first year, and a lower one
 * for the later years.
 */
function liability(account: Account, plan: Ds1VolumePlan, variant: Variant): Charge {
  const { today } = account;
  const { firstYearFrom, termEnd } = plan;
  const { price, salsShort, steps, readings = [] } = baseOf(account, plan);
  const percents = variant.terminationPercents(plan.termYears);
  const firstYearEnd = firstYearFrom === null ? today : laterOf(today, earlierOf(addYears(firstYearFrom, 1), termEnd));
  const spans = [
    { name: 'The rest of the first year', percent: percents.firstYear, from: today, to: firstYearEnd },
    { name: 'The rest of the term', percent: percents.later, from: firstYearEnd, to: termEnd },
  ];
  const portions = spans.map(({ percent, from, to }) => ({ percent, days: billingDays(from, to) }));
  const { amount, formula } = shareOfRemainder(price.total, portions);
  const spanSteps = spans
    .filter(({ from, to }) => billingDays(from, to) > 0)
    .map(
      ({ name, percent, from, to }) => `${name}, from ${from}, is charged at ${percent}%: ${describeSpan(from, to)}.`,
    );
  return {
    kind: 'termination-liability',
    clause: '5.6.14(O)',
    price,
    amount,
    working: `${price.formula} x ${formula}; time left: ${describeSpan(today, termEnd)}`,
    steps: [...steps, ...spanSteps],
    details: { salsShort, portions },
    readings: ['thirty-day-month', ...readings],
  };
}

/** Whether the SALs now on the plan cost more in all than they would have on the day before a date. */
function costsMoreThanBefore(account: Account, plan: Ds1VolumePlan, date: PlainDate): boolean {
  return rateChangesSince(account, plan, account.pricing.book.editionOn(addDays(date, -1)))
    .reduce((sum, { sals, before, now }) => sum.plus(now.value.minus(before.value).times(sals)), ZERO)
    .gt(ZERO);
}

/**
 * 5.6.14(P): a rate increase waives the liability. [waiver-lasts] It does so for the rest of the term, whatever the rate
 * does afterwards. [waiver-while-raised] It does so only while the plan costs more than before the first increase.
 */
function afterRateIncrease(account: Account, plan: Ds1VolumePlan, owed: Charge, rateRaisedOn: PlainDate): Charge {
  const reading = account.reading('waiver-lasts');
  if (reading === 'waiver-lasts' || costsMoreThanBefore(account, plan, rateRaisedOn))
    return { ...waivedLiability('rate-increase', '5.6.14(P)', { rateRaisedOn }, owed), readings: [reading] };
  const lapsed = `The increase of ${rateRaisedOn} waives nothing, because the plan's SALs now cost no more than before it.`;
  return { ...owed, steps: [...(owed.steps ?? []), lapsed], readings: [...(owed.readings ?? []), reading] };
}

/** Only a term's first increase frees the plan. One in grace is the first of the term that follows. */
export function waiverEarned(account: Account, plan: Ds1VolumePlan, variant: Variant): Charge | undefined {
  const rateRaisedOn = plan.ratesRaisedOn.find((date) => plan.status === 'active' || date >= plan.termEnd);
  if (rateRaisedOn !== account.today) return undefined;
  const owed = plan.status === 'active' ? liability(account, plan, variant) : undefined;
  return waivedLiability('rate-increase', '5.6.14(P)', { rateRaisedOn }, owed);
}

/** 5.6.14(B): a change to multiplexing owes nothing if its hub is the customer's serving wire center. */
function afterMultiplexing(owed: Charge, multiplexing: NonNullable<Multiplexing>): Charge {
  const { hubWireCenter, servingWireCenter } = multiplexing;
  if (hubWireCenter === servingWireCenter) return waivedLiability('multiplexing', '5.6.14(B)', multiplexing, owed);
  const refused =
    `Multiplexing waives nothing, because the hub, ${hubWireCenter}, ` +
    `is not the serving wire center, ${servingWireCenter}.`;
  return { ...owed, steps: [...(owed.steps ?? []), refused] };
}

/** Where both waivers hold, the entry names the rate increase. */
export function terminationCharge(
  account: Account,
  plan: Ds1VolumePlan,
  variant: Variant,
  multiplexing?: Multiplexing,
): Charge {
  const [rateRaisedOn] = plan.ratesRaisedOn;
  let charge = liability(account, plan, variant);
  if (rateRaisedOn !== undefined) charge = afterRateIncrease(account, plan, charge, rateRaisedOn);
  if (multiplexing !== undefined && charge.details?.waived === undefined)
    charge = afterMultiplexing(charge, multiplexing);
  return charge;
}

export function cancel(
  account: Account,
  plan: Ds1VolumePlan,
  { multiplexing }: EventOf<'plan.cancelled'>,
  variant: Variant,
): void {
  if (plan.status === 'active')
    account.journal.charge(aboutPlan(plan), terminationCharge(account, plan, variant, multiplexing));
  endPlan(account, plan, 'cancelled', plan.status === 'active' ? '5.6.14(O)' : '5.6.14(L)');
}
