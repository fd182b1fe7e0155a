import { DAYS_PER_MONTH } from '#calendar';
import type { Account, Circuit, UpgradeVerdict } from '#engine';
import { daysLeftInTerm, postPlanChange } from '../common/term.js';
import { unmet, type Upgrade } from '../common/upgrade-evidence.js';
import type { Tpp } from './plan.js';

const CLAUSE = '7.2.1(G)(12)';

/**
 * An upgrade qualifies only if the new service's term is strictly longer than the time left. The commitment then falls
 * at once by the circuit's terminations, with no charge.
 */
export function reviewUpgrade(
  account: Account,
  plan: Tpp,
  circuit: Circuit,
  { noticeOn, termMonths = 0 }: Upgrade,
): UpgradeVerdict {
  const failed = unmet({
    notice: noticeOn !== undefined,
    'term-length': termMonths * DAYS_PER_MONTH > daysLeftInTerm(account, plan),
  });
  if (failed.length === 0) {
    plan.commitment = Math.max(0, plan.commitment - circuit.shape.units);
    postPlanChange(account, plan, 'upgrade-credit', CLAUSE);
  }
  return { clause: CLAUSE, failed };
}
