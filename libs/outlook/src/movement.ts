/** Why an account's bill differs from that of the period before. The reasons add up to the difference exactly. */
import { z } from 'zod';
import { dayOf, monthOf, type Month, type PlainDate } from '#calendar';
import { amountField, monthField, PENALTY_KINDS, type Line } from '#contract';
import type { Content } from '#engine';
import { fromCents, largerFirst, toCents } from '#money';

export const MOVEMENT_REASONS = {
  'circuits-added': 'Circuits added',
  'circuits-lost': 'Circuits lost',
  'circuits-changed': 'Circuits changed',
  'plan-change': 'Moved between plans',
  'rate-change': 'A rate or level changed',
  'one-off-charges': 'One-off charges',
  penalties: 'Penalties and liabilities',
  adjustments: 'Adjustments',
  corrections: 'Corrections of earlier months',
} as const;
type Reason = keyof typeof MOVEMENT_REASONS;

export const movementSchema = z.object({
  accountId: z.string(),
  period: monthField,
  total: amountField,
  previousTotal: amountField,
  change: amountField,
  reasons: z
    .array(
      z.object({
        reason: z.enum(Object.keys(MOVEMENT_REASONS) as Reason[]),
        label: z.string(),
        change: amountField,
        circuits: z.int(),
        circuitIds: z.array(z.string()).describe('The first few.'),
      }),
    )
    .describe('The largest first. They add up to `change`.'),
});
export type Movement = z.infer<typeof movementSchema>;

/** Entries of one period that differ only in their circuit. */
export interface BookedGroup {
  readonly period: Month;
  readonly date: PlainDate;
  readonly planId: string | null;
  readonly circuitIds: readonly (string | null)[];
  /** The entries' events, in the order of `circuitIds`. */
  readonly eventIds?: readonly (string | null)[];
  readonly isReversal: boolean;
  readonly content: Pick<Content, 'kind' | 'amount' | 'details'>;
}

/** A circuit's recurring charges in one period. */
interface Recurring {
  cents: bigint;
  /** The groups of its entries that are no reversals. */
  readonly groups: BookedGroup[];
}

const SAMPLE_CIRCUITS = 10;

function reasonByKind({ period, date, content: { kind } }: BookedGroup): Reason | undefined {
  if (monthOf(date) < period) return 'corrections';
  if (kind === 'monthly-charge' || kind === 'daily-charge') return undefined;
  if (kind === 'nonrecurring-charge') return 'one-off-charges';
  return (PENALTY_KINDS as readonly string[]).includes(kind) ? 'penalties' : 'adjustments';
}

const linesOf = ({ groups }: Recurring): Line[] => groups.flatMap(({ content }) => content.details.lines as Line[]);
const distinctOf = (values: readonly unknown[]): string =>
  [...new Set(values.map((value) => JSON.stringify(value)))].sort().join();
const unitsOf = (month: Recurring): string =>
  distinctOf(linesOf(month).map(({ element, quantity, miles }) => [element, quantity, miles]));
const plansOf = ({ groups }: Recurring): string => distinctOf(groups.map(({ planId }) => planId));

function reasonForCircuit(before?: Recurring, now?: Recurring): Reason {
  if (!before || !linesOf(before).some(({ from = '' }) => dayOf(from) === 1))
    return now ? 'circuits-added' : 'circuits-lost';
  if (!now || !linesOf(now).some(({ to = '' }) => dayOf(to) === 1)) return 'circuits-lost';
  if (plansOf(before) !== plansOf(now)) return 'plan-change';
  return unitsOf(before) === unitsOf(now) ? 'rate-change' : 'circuits-changed';
}

/**
 * A recurring charge names the event that added its circuit, so that event's id leads to the id that a renamed circuit
 * has in the period.
 */
function idsInPeriod(period: Month, booked: readonly BookedGroup[]): Map<string | null | undefined, string | null> {
  const ids = new Map<string | null | undefined, string | null>();
  for (const group of booked) {
    if (group.period !== period || group.isReversal || reasonByKind(group) !== undefined) continue;
    group.eventIds?.forEach((eventId, at) => ids.set(eventId, group.circuitIds[at] ?? null));
  }
  return ids;
}

/** `booked` holds the account's entries of the period and of the one before it. */
export function movementOf(accountId: string, period: Month, booked: readonly BookedGroup[]): Movement {
  const presentIds = idsInPeriod(period, booked);
  const totals = { before: 0n, now: 0n };
  const reasons = new Map<Reason, { cents: bigint; circuits: Set<string> }>();
  const blame = (reason: Reason, cents: bigint, circuitId: string | null): void => {
    const sum = reasons.get(reason) ?? { cents: 0n, circuits: new Set<string>() };
    reasons.set(reason, sum);
    sum.cents += cents;
    if (circuitId !== null) sum.circuits.add(circuitId);
  };
  const circuits = new Map<string | null, Partial<Record<keyof typeof totals, Recurring>>>();
  for (const group of booked) {
    if (group.content.amount === null) continue;
    const [side, cents, reason] = [
      group.period === period ? 'now' : 'before',
      toCents(group.content.amount),
      reasonByKind(group),
    ] as const;
    for (const [at, circuitId] of group.circuitIds.entries()) {
      totals[side] += cents;
      if (reason) {
        blame(reason, side === 'now' ? cents : -cents, circuitId);
        continue;
      }
      const presentId = presentIds.get(group.eventIds?.[at]) ?? circuitId;
      const months = circuits.get(presentId) ?? {};
      circuits.set(presentId, months);
      const month = (months[side] ??= { cents: 0n, groups: [] });
      month.cents += cents;
      if (!group.isReversal) month.groups.push(group);
    }
  }
  for (const [circuitId, { before, now }] of circuits) {
    const cents = (now?.cents ?? 0n) - (before?.cents ?? 0n);
    if (cents !== 0n) blame(reasonForCircuit(before, now), cents, circuitId);
  }
  return {
    accountId,
    period,
    total: fromCents(totals.now),
    previousTotal: fromCents(totals.before),
    change: fromCents(totals.now - totals.before),
    reasons: [...reasons]
      .filter(([, { cents }]) => cents !== 0n)
      .sort(([, a], [, b]) => largerFirst(a.cents, b.cents))
      .map(([reason, { cents, circuits: ids }]) => ({
        reason,
        label: MOVEMENT_REASONS[reason],
        change: fromCents(cents),
        circuits: ids.size,
        circuitIds: [...ids].sort().slice(0, SAMPLE_CIRCUITS),
      })),
  };
}
