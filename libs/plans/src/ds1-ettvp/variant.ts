import { addDays } from '#calendar';
import { deny } from '#engine';
import { wholePercentOf } from '#money';
import { isMadeOf } from '../common/membership.js';
import { isInstallDueWithin, isNoticeNotAfter } from '../common/upgrade-evidence.js';
import type { Variant } from '../ds1-volume/plan.js';

/** 5.6.14(A), (F), (G), (M): the commitment follows 90% of the SALs in service. */
export const ninetyPercentOf = (sals: number): number => wholePercentOf(sals, 90);

export const ETTVP: Variant = {
  name: 'ds1-ettvp',
  // 5.6.14(A), (D)
  terms: [8, 10],
  leastCommitment: 4000,
  // 5.6.14(F): the 90% test counts all of the account's DS1 SALs, whether or not they are on this plan.
  checkEntry(account, commitment): void {
    const sals = account.total(({ shape }) => (isMadeOf(shape, 'ds1', 'sal') ? shape.units : 0));
    if (commitment < ninetyPercentOf(sals)) {
      deny(
        'commitment-too-low',
        `The commitment must be at least ${ninetyPercentOf(sals)}, 90% of the ${sals} DS1 SALs in service`,
      );
    }
  },
  // 5.6.14(G). [ettvp-floor] The commitment given on entry is the floor.
  floorOf: (commitment) => commitment,
  // 5.6.14(N)
  upgradesKeepingLevel: ['optical', 'ds3'],
  furtherUpgradeConditions: (upgrade) => ({
    'notice-in-time': isNoticeNotAfter(upgrade, addDays(upgrade.effectiveOn, 30)),
    'disconnect-pon': upgrade.disconnectPon !== undefined,
    'connect-pon': upgrade.connectPon !== undefined,
    'ordered-together': upgrade.orderedTogether,
    'install-due-date': isInstallDueWithin(upgrade, 60),
  }),
  // 5.6.14(O)
  terminationPercents: () => ({ firstYear: 100, later: 25 }),
};
