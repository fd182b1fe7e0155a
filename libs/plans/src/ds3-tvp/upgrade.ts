import { addDays, nextAnniversary } from '#calendar';
import type { Account, Circuit, UpgradeVerdict } from '#engine';
import { isInstallDueWithin, isNoticeNotAfter, unmet, type Upgrade } from '../common/upgrade-evidence.js';
import type { Ds3Plan } from './plan.js';

/**
 * 5.6.19(J)(2), (3): an upgrade qualifies if it meets all of these conditions. The deadline for notice is taken from
 * `counts.from` and not `termStart`, because in grace the plan year already runs from the expiry date.
 */
export function reviewUpgrade(account: Account, plan: Ds3Plan, circuit: Circuit, upgrade: Upgrade): UpgradeVerdict {
  const { replacementId, ds3Equivalents = 0, termMonths = 0 } = upgrade;
  const alreadyCredited = plan.creditedReplacements.filter((id) => id === replacementId).length;
  const failed = unmet({
    'same-carrier': upgrade.sameCarrier,
    bandwidth: alreadyCredited < ds3Equivalents,
    'ordered-together': upgrade.orderedTogether,
    'install-due-date': isInstallDueWithin(upgrade, 90),
    'term-length': termMonths >= plan.termYears * 12 || upgrade.longestTermOffered,
    'same-locations': upgrade.sameLocations,
    notice: upgrade.noticeOn !== undefined,
    'notice-in-time': isNoticeNotAfter(upgrade, addDays(nextAnniversary(plan.counts.from, account.today), 30)),
    'disconnect-pon': upgrade.disconnectPon !== undefined,
  });
  if (failed.length === 0) {
    // 5.6.19(J)(4)
    plan.upgradeCredit += circuit.shape.units;
    if (replacementId !== undefined) plan.creditedReplacements.push(replacementId);
  }
  return { clause: '5.6.19(J)', failed };
}
