import { DAYS_PER_MONTH } from '#calendar';
import { counted, type Account, type Circuit, type UpgradeVerdict } from '#engine';
import { daysLeftInTerm, postPlanChange } from '../common/term.js';
import { unmet, type Upgrade } from '../common/upgrade-evidence.js';
import { type Ds1VolumePlan, type Variant } from './plan.js';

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

/** [upgrade-credit] The year's upgraded SALs lower the commitment, but only as far as the count falls short of it. */
export const upgradeCredit = (plan: Ds1VolumePlan, count: number): number =>
  Math.min(plan.upgraded.sals, Math.max(0, plan.commitment - count));

/** The step of a review that says what `creditUpgrades` is about to do to the commitment, if anything. */
export function upgradeSteps(plan: Ds1VolumePlan, count: number): string[] {
  const credit = upgradeCredit(plan, count);
  if (credit === 0) return [];
  return [
    `${counted(plan.upgraded.sals, 'SAL')} left by a qualified upgrade, ` +
      `which lowers the commitment from ${plan.commitment} to ${plan.commitment - credit}.`,
  ];
}

/**
 * Applies the year's upgrades to the commitment, the floor and the level. A review does this before it posts its
 * verdict. The level is kept only for SALs that the commitment lost, so an upgrade can never raise it.
 */
export function creditUpgrades(account: Account, plan: Ds1VolumePlan, count: number): void {
  const credit = upgradeCredit(plan, count);
  plan.commitment -= credit;
  plan.floor = Math.max(0, plan.floor - credit);
  plan.levelCredit += Math.min(plan.upgraded.keepingLevel, credit);
  plan.upgraded = { sals: 0, keepingLevel: 0 };
  if (credit > 0) postPlanChange(account, plan, 'upgrade-credit', CLAUSE, ['upgrade-credit']);
}
