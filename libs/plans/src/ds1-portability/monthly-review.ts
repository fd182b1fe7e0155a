import { addDays, firstOfNextMonth, lastOfMonth } from '#calendar';
import { aboutPlan, contentOfCharge, describeUnits, forUnits } from '#engine';
import type { Account, Charge, Standing } from '#engine';
import { wholePercentOf } from '#money';
import { verdictOf } from '../common/review.js';
import { ds1TerminationsIn, LEAST_TERMINATIONS, zoneOneRate, type Portability } from './plan.js';

// 2.11.1.1(D)(3)(a)
const MINIMUM_PERCENT = 80;
const CEILING_PERCENT = 124;

const ceilingOf = (commitment: number): number => wholePercentOf(commitment, CEILING_PERCENT);

/**
 * 2.11.1.1(D)(3), (5): the price of a decrease covers only the months after it, so its own month is still reviewed
 * against the commitment from before.
 */
const commitmentReviewed = (plan: Portability): number => plan.beforeDecrease ?? plan.commitment;

/** 2.11.1.1(D)(3): only terminations inside a 3- or 5-year OPP term count. */
export function standing(account: Account, plan: Portability): Standing {
  const inLongTerm = account
    .runningPlans('opp')
    .filter(({ status, termYears }) => status === 'active' && termYears >= 3);
  return {
    counted: inLongTerm.reduce((sum, opp) => sum + ds1TerminationsIn(account.shapesOn(opp)), 0),
    minimum: wholePercentOf(commitmentReviewed(plan), MINIMUM_PERCENT),
    ceiling: ceilingOf(commitmentReviewed(plan)),
  };
}

/**
 * 2.11.1.1(D)(3)(b), (c): the charge is the Zone 1 nonrecurring rate x the terminations below the minimum or above the
 * ceiling.
 */
function adjustment(
  account: Account,
  kind: Charge['kind'],
  clause: string,
  terminations: number,
  origin: string,
): Charge {
  const factor = zoneOneRate(account, 'nonrecurring');
  return {
    kind,
    clause,
    price: forUnits(factor, terminations),
    amount: factor.total.times(terminations),
    working: `${factor.formula} x ${describeUnits(terminations, 'channel-termination')}; ${origin}`,
    steps: [`${factor.formula} is the month-to-month charge to install one Zone 1 channel termination.`],
    details: { units: terminations },
    readings: ['whole-quantities'],
  };
}

/**
 * 2.11.1.1(D)(2) requires 40 terminations in service each month. It sets no charge for fewer, so only a notice is
 * posted.
 */
function noticeIfTooFew(account: Account, plan: Portability): void {
  const inService = ds1TerminationsIn(account.shapes);
  if (inService >= LEAST_TERMINATIONS) return;
  account.journal.notice(aboutPlan(plan), {
    code: 'below-forty-terminations',
    clause: '2.11.1.1(D)(2)',
    message: `${inService} DS1 channel terminations are in service; the commitment calls for ${LEAST_TERMINATIONS}`,
    details: { inService },
  });
}

/**
 * The review runs on the first of each month, before that day's events, so it counts the last day of the month before.
 */
export function review(account: Account, plan: Portability): void {
  const figures = standing(account, plan);
  const { counted, minimum } = figures;
  const verdict = verdictOf(figures);
  const commitment = commitmentReviewed(plan);
  const ceiling = ceilingOf(commitment);
  const decreased = plan.beforeDecrease === null ? '' : ", as it was before the month's decrease,";
  account.journal.review(aboutPlan(plan), {
    kind: 'monthly-review',
    clause: '2.11.1.1(D)(3)',
    figures: { verdict, commitment, ...figures },
    working:
      `${verdict}: ${counted} counted; a commitment of ${commitment}${decreased} ` +
      `calls for ${minimum} (${MINIMUM_PERCENT}%) to ${ceiling} (${CEILING_PERCENT}%)`,
    steps: [
      `The count is of the DS1 channel terminations inside a 3- or 5-year OPP term on ${addDays(account.today, -1)}.`,
    ],
    readings: ['whole-quantities'],
  });
  if (verdict === 'shortfall') {
    const origin = `${minimum} (${MINIMUM_PERCENT}% of ${commitment}) less ${counted} counted`;
    const charge = adjustment(account, 'shortfall-penalty', '2.11.1.1(D)(3)(b)', minimum - counted, origin);
    account.journal.charge(aboutPlan(plan), charge);
  }
  if (verdict === 'over') {
    const origin = `${counted} counted less ${ceiling} (${CEILING_PERCENT}% of ${commitment})`;
    const charge = adjustment(account, 'overage-charge', '2.11.1.1(D)(3)(c)', counted - ceiling, origin);
    plan.overage = { dueOn: lastOfMonth(account.today), counted, contents: contentOfCharge(charge) };
  }
  noticeIfTooFew(account, plan);
  plan.beforeDecrease = null;
  plan.nextReviewOn = firstOfNextMonth(account.today);
}

/**
 * 2.11.1.1(D)(4): the overage is not charged if, by the month's end, the customer has raised the commitment enough to
 * cover the whole count. A smaller increase does not reduce it.
 */
export function chargeUncuredOverage(account: Account, plan: Portability): void {
  if (plan.overage !== null && plan.overage.counted > ceilingOf(plan.commitment)) {
    for (const content of plan.overage.contents) account.journal.post(aboutPlan(plan), content);
  }
  plan.overage = null;
}
