import { DAYS_PER_MONTH } from '#calendar';
import type { Account, Circuit, UpgradeVerdict } from '#engine';
import { daysLeftInTerm, postPlanChange } from '../common/term.js';
import { unmet, type Upgrade } from '../common/upgrade-evidence.js';
import { levelOf, type Ds1VolumePlan, type Variant } from './plan.js';

const CLAUSE = '5.6.14(N)';

export function reviewUpgrade(
  account: Account,
  plan: Ds1VolumePlan,
  circuit: Circuit,
  upgrade: Upgrade,
  variant: Variant,
): UpgradeVerdict {
  const failed = unmet({
    notice: upgrade.noticeOn !== undefined,
    'same-locations': upgrade.sameLocations,
    'term-length':
      upgrade.termMonths !== undefined && upgrade.termMonths * DAYS_PER_MONTH >= daysLeftInTerm(account, plan),
    ...variant.furtherUpgradeConditions?.(upgrade),
  });
  if (failed.length === 0) {
    plan.upgraded.sals += circuit.shape.units;
    if (variant.upgradesKeepingLevel.includes(upgrade.to)) plan.upgraded.keepingLevel += circuit.shape.units;
  }
  return { clause: CLAUSE, failed };
}

/** [upgrade-credit] What the year's upgrades take off the commitment: as much as the count falls short of it. */
export const upgradeCredit = (plan: Ds1VolumePlan, counted: number): number =>
  Math.min(plan.upgraded.sals, Math.max(0, plan.commitment - counted));

/** The first step of a review. */
export function creditUpgrades(account: Account, plan: Ds1VolumePlan, counted: number): void {
  const credit = upgradeCredit(plan, counted);
  const levelBefore = levelOf(plan);
  plan.commitment -= credit;
  plan.floor = Math.max(0, plan.floor - credit);
  plan.levelCredit += plan.upgraded.keepingLevel;
  plan.upgraded = { sals: 0, keepingLevel: 0 };
  if (credit > 0 || levelOf(plan) !== levelBefore)
    postPlanChange(account, plan, 'upgrade-credit', CLAUSE, ['upgrade-credit']);
}
