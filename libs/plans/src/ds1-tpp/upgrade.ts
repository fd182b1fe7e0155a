import { DAYS_PER_MONTH } from '#calendar';
import type { Account, Circuit, UpgradeVerdict } from '#engine';
import { daysLeftInTerm, postPlanChange } from '../common/term.js';
import { unmet, type Upgrade } from '../common/upgrade-evidence.js';
import type { Tpp } from './plan.js';

const CLAUSE = '7.2.1(G)(12)';

/** The new term must be longer than the time left, not merely as long. The commitment falls at once, free. */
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
