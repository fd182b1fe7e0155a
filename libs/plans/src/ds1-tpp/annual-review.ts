import type { EventOf } from '#contract';
import { aboutPlan, counted, type Account, type Standing } from '#engine';
import { wholePercentOf } from '#money';
import { acceptCommitment, checkCommitment } from '../common/commitment.js';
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

const MINIMUM_PERCENT = 98;
const CEILING_PERCENT = 105;

const ceilingOf = (plan: Tpp): number => wholePercentOf(plan.commitment, CEILING_PERCENT);

/** 7.2.1(G)(3). [tpp-range] The 2% allowance is only for a commitment above the base; the ceiling is for all. */
export function standing(account: Account, plan: Tpp): Standing {
  const hasAllowance = plan.commitment > baseFor(plan.states);
  const minimum = hasAllowance ? wholePercentOf(plan.commitment, MINIMUM_PERCENT) : plan.commitment;
  return { counted: account.unitsOn(plan), minimum, ceiling: ceilingOf(plan) };
}

/** 7.2.1(G)(6), (8). [tpp-no-cure] A shortfall is charged today, whatever is added in the window. */
export function review(account: Account, plan: Tpp): void {
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  postAnnualReview(account, plan, {
    clause: '7.2.1(G)(6)',
    verdict,
    standing: figures,
    readings: ['tpp-range', 'whole-quantities'],
  });
  if (verdict === 'shortfall') {
    const terminations = figures.minimum - figures.counted;
    chargeAtReview(account, plan, account.today, {
      kind: 'shortfall-penalty',
      terminations,
      readings: ['tpp-no-cure'],
    });
  }
  if (verdict === 'over') {
    const terminations = figures.counted - ceilingOf(plan);
    account.journal.notice(aboutPlan(plan), {
      code: 'convert-terminations',
      clause: '7.2.1(G)(6)',
      message: `Convert ${counted(terminations, 'termination')} to month-to-month, or raise the commitment`,
      details: { terminations },
    });
  }
  openWindow(account, plan, verdict, figures.counted);
}

/** 7.2.1(G)(6): with no answer, the commitment becomes the review's count, unless enough was converted. */
export function followCount(account: Account, plan: Tpp, window: ReviewWindow): void {
  const isOver = window.verdict === 'over';
  const count = isOver ? countedAfterMoves(window) : window.counted;
  if (window.verdict === 'met' || count === plan.commitment || (isOver && count <= ceilingOf(plan))) return;
  plan.commitment = count;
  postPlanChange(account, plan, isOver ? 'growth' : 'shortfall', '7.2.1(G)(6)');
}

/** 7.2.1(G)(4), (6). Terminations already paid for as a shortfall are not charged again as a decrease. */
export function changeCommitment(account: Account, plan: Tpp, { commitment }: EventOf<'commitment.changed'>): void {
  checkCommitment(commitment, baseFor(plan.states));
  if (commitment < plan.commitment) {
    const window = windowForDecrease(plan);
    const chargedFrom = window.verdict === 'shortfall' ? Math.min(plan.commitment, window.counted) : plan.commitment;
    const terminations = chargedFrom - commitment;
    if (terminations > 0)
      chargeAtReview(account, plan, window.openedOn, { kind: 'commitment-reduction', terminations, readings: [] });
  }
  postPlanChange(account, plan, acceptCommitment(plan, commitment), '7.2.1(G)(4)');
}
