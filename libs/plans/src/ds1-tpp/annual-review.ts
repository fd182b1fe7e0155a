import type { EventOf } from '#contract';
import { aboutPlan, counted, type Account, type Standing } from '#engine';
import { wholePercentOf } from '#money';
import { checkCommitment, reasonForChange } from '../common/commitment.js';
import {
  countedAfterMoves,
  openWindow,
  postAnnualReview,
  verdictOf,
  windowForDecrease,
  type ReviewWindow,
} from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { chargeAtReview } from './penalty.js';
import { baseFor, type Tpp } from './plan.js';

// 7.2.1(G)(3), (8)
const ALLOWED_PERCENT = 98;
const CEILING_PERCENT = 105;

const allowedOf = (plan: Tpp): number => wholePercentOf(plan.commitment, ALLOWED_PERCENT);
const ceilingOf = (plan: Tpp): number => wholePercentOf(plan.commitment, CEILING_PERCENT);
const hasAllowance = (plan: Tpp): boolean => plan.commitment > baseFor(plan.states);

/**
 * 7.2.1(G)(3). [tpp-range] Only a commitment above the base gets the 2% allowance. Every commitment has the ceiling.
 */
export function standing(account: Account, plan: Tpp): Standing {
  const minimum = hasAllowance(plan) ? allowedOf(plan) : plan.commitment;
  return { counted: account.unitsOn(plan), minimum, ceiling: ceilingOf(plan) };
}

function describeRange(plan: Tpp): string {
  const minimum = hasAllowance(plan)
    ? `${allowedOf(plan)} (${ALLOWED_PERCENT}%)`
    : `${plan.commitment} (no allowance up to the base of ${baseFor(plan.states)})`;
  return `a commitment of ${plan.commitment} calls for ${minimum} to ${ceilingOf(plan)} (${CEILING_PERCENT}%)`;
}

/**
 * 7.2.1(G)(6), (8). The penalty counts from 98% of the commitment even where the minimum is all of it, so a small
 * shortfall at the base costs nothing. [tpp-no-cure] It is charged today, whatever is added in the window.
 */
export function review(account: Account, plan: Tpp): void {
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  const countsShort = Math.max(0, allowedOf(plan) - figures.counted);
  postAnnualReview(account, plan, {
    clause: '7.2.1(G)(6)',
    verdict,
    standing: figures,
    figures: { countsShort },
    working: `${verdict}: ${figures.counted} counted; ${describeRange(plan)}`,
    readings: ['tpp-range', 'whole-quantities'],
  });
  if (countsShort > 0) {
    chargeAtReview(account, plan, account.today, {
      kind: 'shortfall-penalty',
      terminations: countsShort,
      origin: `${allowedOf(plan)} (${ALLOWED_PERCENT}% of the commitment of ${plan.commitment}) less the ${figures.counted} counted`,
      readings: ['tpp-no-cure', 'whole-quantities'],
    });
  }
  if (verdict === 'over') {
    const terminations = figures.counted - ceilingOf(plan);
    account.journal.notice(aboutPlan(plan), {
      code: 'convert-terminations',
      clause: '7.2.1(G)(6)',
      message:
        `Convert ${counted(terminations, 'termination')} to month-to-month, ` +
        `or raise the commitment until ${CEILING_PERCENT}% of it covers the ${figures.counted} counted`,
      details: { terminations },
    });
  }
  openWindow(account, plan, verdict, figures.counted);
}

/**
 * 7.2.1(G)(6): if the customer does not answer a shortfall, the count becomes the commitment. After an excess, the
 * count less the terminations moved off does, unless it is within the ceiling of the commitment now in force.
 */
export function followCount(account: Account, plan: Tpp, window: ReviewWindow): void {
  const isOver = window.verdict === 'over';
  const count = isOver ? countedAfterMoves(window) : window.counted;
  if (window.verdict === 'met' || count === plan.commitment || (isOver && count <= ceilingOf(plan))) return;
  plan.commitment = count;
  postPlanChange(account, plan, isOver ? 'growth' : 'shortfall', '7.2.1(G)(6)', window.readings);
}

/** 7.2.1(G)(4), (6). Terminations already paid for as a shortfall are not charged again as a decrease. */
export function changeCommitment(account: Account, plan: Tpp, { commitment }: EventOf<'commitment.changed'>): void {
  checkCommitment(commitment, baseFor(plan.states));
  if (commitment < plan.commitment) {
    const window = windowForDecrease(plan);
    const chargedFrom = window.verdict === 'shortfall' ? Math.min(plan.commitment, window.counted) : plan.commitment;
    const terminations = chargedFrom - commitment;
    if (terminations > 0) {
      const from = chargedFrom < plan.commitment ? `the ${chargedFrom} counted` : `the commitment of ${chargedFrom}`;
      chargeAtReview(account, plan, window.openedOn, {
        kind: 'commitment-reduction',
        terminations,
        origin: `${from} less the new commitment of ${commitment}`,
        readings: window.readings,
      });
    }
  }
  const reason = reasonForChange(plan.commitment, commitment);
  plan.commitment = commitment;
  // Any number answers a shortfall. An excess is tested again at the window's end, whatever the customer has sent.
  if (plan.window?.verdict === 'shortfall') plan.window.isAnswered = true;
  postPlanChange(account, plan, reason, '7.2.1(G)(4)');
}
