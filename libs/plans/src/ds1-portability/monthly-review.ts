import { firstOfNextMonth, lastOfMonth } from '#calendar';
import {
  aboutPlan,
  contentOfCharge,
  describeUnits,
  forUnits,
  type Account,
  type Charge,
  type Circuit,
  type Standing,
} from '#engine';
import { wholePercentOf } from '#money';
import { describeStanding, verdictOf } from '../common/review.js';
import { ds1TerminationsOf, LEAST_TERMINATIONS, zoneOneRate, type Portability } from './plan.js';

// 2.11.1.1(D)(3)(a)
const MINIMUM_PERCENT = 80;
const CEILING_PERCENT = 124;

const ceilingOf = (plan: Portability): number => wholePercentOf(plan.commitment, CEILING_PERCENT);

/** 2.11.1.1(D)(3): only terminations inside a 3- or 5-year OPP term count. */
export function standing(account: Account, plan: Portability): Standing {
  const isInLongTerm = (circuit: Circuit): boolean => {
    const held = account.planOf(circuit);
    return held?.name === 'opp' && held.status === 'active' && held.termYears >= 3;
  };
  return {
    counted: account.total((circuit) => (isInLongTerm(circuit) ? ds1TerminationsOf(circuit) : 0)),
    minimum: wholePercentOf(plan.commitment, MINIMUM_PERCENT),
    ceiling: ceilingOf(plan),
  };
}

/** 2.11.1.1(D)(3)(b), (c): one installation charge for each termination outside the range. */
function adjustment(account: Account, kind: Charge['kind'], clause: string, terminations: number): Charge {
  const factor = zoneOneRate(account, 'nonrecurring');
  return {
    kind,
    clause,
    price: forUnits(factor, terminations),
    amount: factor.total.times(terminations),
    working: `${factor.formula} x ${describeUnits(terminations, 'channel-termination')}`,
    details: { units: terminations },
    readings: ['whole-quantities'],
  };
}

/** 2.11.1.1(D)(2) asks for 40 in service each month, but sets no charge for fewer. */
function noticeIfTooFew(account: Account, plan: Portability): void {
  const inService = account.total(ds1TerminationsOf);
  if (inService >= LEAST_TERMINATIONS) return;
  account.journal.notice(aboutPlan(plan), {
    code: 'below-forty-terminations',
    clause: '2.11.1.1(D)(2)',
    message: `${inService} DS1 channel terminations are in service; the commitment calls for ${LEAST_TERMINATIONS}`,
    details: { inService },
  });
}

/** Held on the first of a month, on the last day of the month before. */
export function review(account: Account, plan: Portability): void {
  const figures = standing(account, plan);
  const { counted, minimum } = figures;
  const verdict = verdictOf(figures);
  account.journal.review(aboutPlan(plan), {
    kind: 'monthly-review',
    clause: '2.11.1.1(D)(3)',
    figures: { verdict, commitment: plan.commitment, ...figures },
    working: describeStanding(verdict, plan.commitment, figures),
    readings: ['whole-quantities'],
  });
  if (verdict === 'shortfall') {
    account.journal.charge(
      aboutPlan(plan),
      adjustment(account, 'shortfall-penalty', '2.11.1.1(D)(3)(b)', minimum - counted),
    );
  }
  if (verdict === 'over') {
    const charge = adjustment(account, 'overage-charge', '2.11.1.1(D)(3)(c)', counted - ceilingOf(plan));
    plan.overage = { dueOn: lastOfMonth(account.today), counted, contents: contentOfCharge(charge) };
  }
  noticeIfTooFew(account, plan);
  plan.nextReviewOn = firstOfNextMonth(account.today);
}

/** 2.11.1.1(D)(4): an increase that covers the whole excess, by the month's end, lifts the charge. Nothing reduces it. */
export function chargeUncuredOverage(account: Account, plan: Portability): void {
  if (plan.overage !== null && plan.overage.counted > ceilingOf(plan)) {
    for (const content of plan.overage.contents) account.journal.post(aboutPlan(plan), content);
  }
  plan.overage = null;
}
