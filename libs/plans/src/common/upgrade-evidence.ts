import { daysBetween, type PlainDate } from '#calendar';
import type { EventOf, UpgradeCondition } from '#contract';

export type Upgrade = EventOf<'circuit.upgraded'>;
export type Conditions = Partial<Record<UpgradeCondition, boolean>>;

export const unmet = (conditions: Conditions): UpgradeCondition[] =>
  (Object.keys(conditions) as UpgradeCondition[]).filter((name) => conditions[name] !== true);

export const isInstallDueWithin = ({ installDueOn, effectiveOn }: Upgrade, days: number): boolean =>
  installDueOn !== undefined && Math.abs(daysBetween(effectiveOn, installDueOn)) <= days;

/** A missing notice passes this test, so that it is reported only once, as the unmet condition `notice`. */
export const isNoticeNotAfter = ({ noticeOn }: Upgrade, deadline: PlainDate): boolean =>
  noticeOn === undefined || noticeOn <= deadline;
