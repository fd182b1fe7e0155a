import { billingDays, DAYS_PER_MONTH, describeMonths, describeSpan } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, counted, deny, forUnits, type Account } from '#engine';
import { Fraction, percent } from '#money';
import { acceptCommitment, checkCommitment } from '../common/commitment.js';
import { windowForDecrease } from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { checkAcnasFree, circuitsToClaim } from './membership.js';
import { predominantType, rateOf } from './monthly-counts.js';
import { LEAST_COMMITMENT, type Ds3Plan } from './plan.js';

const BUY_DOWN_PERCENT = 20;

/**
 * 5.6.19(G)(4): a buy-down costs 20% of the monthly charges for the rest of the term, for each SAL given up.
 * [buy-down-months] The months are counted from the anniversary, whichever day of the window it is.
 */
function chargeBuyDown(account: Account, plan: Ds3Plan, decrease: number): void {
  const anniversary = windowForDecrease(plan).openedOn;
  const daysLeft = billingDays(anniversary, plan.termEnd);
  const monthsLeft = Fraction.of(daysLeft).dividedBy(DAYS_PER_MONTH);
  const rate = rateOf(account, plan, plan.predominantType ?? predominantType(account, plan));
  account.journal.charge(aboutPlan(plan), {
    kind: 'commitment-reduction',
    clause: '5.6.19(G)(4)',
    price: forUnits(rate, decrease),
    amount: percent(BUY_DOWN_PERCENT).times(rate.total).times(monthsLeft).times(decrease).toMoney(),
    working:
      `${rate.formula} x ${describeMonths(daysLeft)} x ${counted(decrease, 'SAL')} x ${BUY_DOWN_PERCENT}%; ` +
      `from the anniversary the term had ${describeSpan(anniversary, plan.termEnd)}`,
    steps: [
      `The commitment falls from ${plan.commitment} to ${plan.commitment - decrease}.`,
      `${rate.formula} is the monthly rate of the type that was predominant on ${anniversary}, ` +
        'at the level before the buy-down.',
    ],
    details: { units: decrease, daysLeft, percent: BUY_DOWN_PERCENT },
    readings: ['buy-down-months'],
  });
}

/** 5.6.19(B)(1)(d): the commitment must rise by the SALs that new ACNAs bring in. */
function checkNewAcnas(account: Account, plan: Ds3Plan, acnas: string[], increase: number): void {
  checkAcnasFree(account, acnas, plan);
  const sals = circuitsToClaim(account, { ...plan, acnas }).reduce((sum, { shape }) => sum + shape.units, 0);
  if (increase < sals)
    deny('increase-too-small', `Adding ${acnas.join(', ')} needs an increase of at least ${counted(sals, 'SAL')}`);
}

/** 5.6.19(G): the customer may raise the commitment at any time, and may buy it down in the window after a review. */
export function changeCommitment(account: Account, plan: Ds3Plan, event: EventOf<'commitment.changed'>): void {
  const commitment = checkCommitment(event.commitment, LEAST_COMMITMENT);
  const decrease = plan.commitment - commitment;
  const newAcnas =
    plan.acnas.length === 0 ? [] : [...new Set(event.addAcnas)].filter((acna) => !plan.acnas.includes(acna));
  if (newAcnas.length > 0) checkNewAcnas(account, plan, newAcnas, -decrease);
  if (decrease > 0) chargeBuyDown(account, plan, decrease);
  postPlanChange(account, plan, acceptCommitment(plan, commitment), decrease > 0 ? '5.6.19(G)(4)' : '5.6.19(G)(1)');
  if (newAcnas.length === 0) return;
  plan.acnas.push(...newAcnas);
  for (const circuit of circuitsToClaim(account, { ...plan, acnas: newAcnas })) account.join(circuit, plan);
}
