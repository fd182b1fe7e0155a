import { createHash } from 'node:crypto';
import { z } from 'zod';
import { earlierOf, monthOf, type Month } from '#calendar';
import { PENALTY_KINDS, PLAN_NAMES, type EntryKind } from '#contract';
import type { Fold } from '#engine';
import { largerFirst, toCents } from '#money';
import { readBookedSums, readUnratedCounts, type BookedSum, type Progress, type Queryable } from '#store';
import { centsOf, type LedgerChange, type MonthOfChanges } from './account-difference.js';
import { PerFold, type Observer } from './dry-run.js';
import { bearsOnMovement, periodBefore } from './movements.js';
import { firstOpenDay, type FoldInput } from './prepare-folds.js';
import type { Outcome } from './settle-accounts.js';
import { draftsOf, type DraftEntry } from './shown-changes.js';

export const planKindField = z.enum([...PLAN_NAMES, 'month-to-month', 'withdrawn']);
type PlanKind = z.infer<typeof planKindField>;

export const planKindOf = (planId: string | null, fold?: Fold): PlanKind =>
  planId === null ? 'month-to-month' : (fold?.plan(planId)?.plan ?? 'withdrawn');

/** What a close would append of one kind, for one plan, in one period. */
export interface Sum<Plan> {
  readonly period: Month;
  readonly kind: EntryKind;
  readonly plan: Plan;
  entries: number;
  cents: bigint;
}

function sumIn<Plan>(sums: Map<string, Sum<Plan>>, period: Month, kind: EntryKind, plan: Plan): Sum<Plan> {
  const key = `${period} ${kind} ${String(plan ?? '')}`;
  let sum = sums.get(key);
  if (!sum) sums.set(key, (sum = { period, kind, plan, entries: 0, cents: 0n }));
  return sum;
}

/** The kinds of entry that a controller reads one by one, by the name of their list. */
export const LISTED_KINDS = { penalties: PENALTY_KINDS, rejected: ['rejection'], unrated: ['unrated'] } as const;
export type ListName = keyof typeof LISTED_KINDS;

const LIST_OF = new Map(
  (Object.keys(LISTED_KINDS) as ListName[]).flatMap((name) =>
    LISTED_KINDS[name].map((kind: EntryKind) => [kind, name] as const),
  ),
);

/** Gathers a trial close, account by account. Its memory does not grow with the book. */
export class TrialSheet implements Observer {
  accounts = 0;
  readonly sums = new Map<string, Sum<PlanKind>>();
  /** The first rows that would be appended to each list, and by how many standing entries it would grow. */
  readonly lists: Record<ListName, { growth: number; drafts: DraftEntry[] }> = {
    penalties: { growth: 0, drafts: [] },
    rejected: { growth: 0, drafts: [] },
    unrated: { growth: 0, drafts: [] },
  };
  unratedCircuitsGrowth = 0;
  /** The accounts whose totals for the period differ most from the period before. */
  movers: { accountId: string; cents: bigint; unposted: readonly MonthOfChanges[] }[] = [];
  /** This covers every account's totals in its open periods, as they would stand after the close. */
  readonly hash = createHash('sha256');

  private readonly booked = new Map<string, BookedSum[]>();
  private readonly inHand = new PerFold(() => ({
    sums: new Map<string, Sum<string | null>>(),
    listed: [] as { list: ListName; period: Month; change: LedgerChange }[],
    unposted: [] as MonthOfChanges[],
  }));

  constructor(
    private readonly session: Queryable,
    private readonly period: Month,
    private readonly limits: { readonly listed: number; readonly movers: number },
  ) {}

  async beginBatch(accounts: readonly Progress[]): Promise<void> {
    const spans = accounts.map((account) => ({
      ...account,
      from: earlierOf(monthOf(firstOpenDay(account)), periodBefore(this.period)),
    }));
    for (const { accountId } of accounts) this.booked.set(accountId, []);
    for (const sum of await readBookedSums(this.session, spans)) this.booked.get(sum.accountId)?.push(sum);
  }

  takeMonth(_input: FoldInput, month: MonthOfChanges, fold: Fold): void {
    const { period, changes } = month;
    const { sums, listed, unposted } = this.inHand.of(fold);
    if (bearsOnMovement(month, this.period)) unposted.push(month);
    let sum: Sum<string | null> | undefined;
    for (const change of changes) {
      const { reversed, added } = change;
      const entry = added ?? reversed;
      if (!entry) continue;
      const { kind } = entry.content;
      if (sum?.kind !== kind || sum.plan !== entry.planId) sum = sumIn(sums, period, kind, entry.planId);
      sum.entries += reversed && added ? 2 : 1;
      sum.cents += centsOf(added?.content) - centsOf(reversed?.content);
      const list = LIST_OF.get(kind);
      if (list) listed.push({ list, period, change });
    }
  }

  async finishAccount({ account, fold }: Outcome): Promise<void> {
    const { accountId } = account;
    const { sums, listed, unposted } = this.inHand.of(fold);
    if (sums.size > 0) this.accounts += 1;
    for (const { period, kind, plan, entries, cents } of sums.values()) {
      const sum = sumIn(this.sums, period, kind, planKindOf(plan, fold));
      sum.entries += entries;
      sum.cents += cents;
    }
    for (const { list, period, change } of listed) {
      this.lists[list].growth += Number(change.added !== undefined) - Number(change.reversed !== undefined);
      if (this.lists[list].drafts.length < this.limits.listed)
        this.lists[list].drafts.push(...draftsOf(accountId, period, change));
    }
    await this.countUnrated(
      accountId,
      listed.flatMap(({ list, change }) => (list === 'unrated' ? [change] : [])),
    );
    const booked = (this.booked.get(accountId) ?? []).map(({ period, kind, amount }) => ({
      period,
      kind,
      cents: toCents(amount),
    }));
    this.booked.delete(accountId);
    this.weigh(account, [...booked, ...sums.values()], unposted);
  }

  private async countUnrated(accountId: string, changes: readonly LedgerChange[]): Promise<void> {
    if (changes.length === 0) return;
    const counts = await readUnratedCounts(this.session, accountId);
    const before = counts.size;
    for (const { reversed, added } of changes) {
      const id = (added ?? reversed)?.circuitId ?? null;
      if (id !== null)
        counts.set(id, (counts.get(id) ?? 0) + Number(added !== undefined) - Number(reversed !== undefined));
    }
    this.unratedCircuitsGrowth += [...counts.values()].filter((count) => count > 0).length - before;
  }

  private weigh(
    account: Progress,
    parts: readonly Pick<Sum<unknown>, 'period' | 'kind' | 'cents'>[],
    unposted: readonly MonthOfChanges[],
  ): void {
    const { accountId } = account;
    const [openPeriod, previous] = [monthOf(firstOpenDay(account)), periodBefore(this.period)];
    const open = new Map<string, bigint>();
    let moved = 0n;
    for (const { period, kind, cents } of parts) {
      if (period >= openPeriod) open.set(`${period} ${kind}`, (open.get(`${period} ${kind}`) ?? 0n) + cents);
      if (period === this.period) moved += cents;
      if (period === previous) moved -= cents;
    }
    const lines = [...open].flatMap(([key, cents]) =>
      cents === 0n ? [] : [`${accountId}\t${key} ${cents.toString()}\n`],
    );
    this.hash.update(lines.sort().join(''));
    if (moved === 0n) return;
    this.movers = [...this.movers, { accountId, cents: moved, unposted }]
      .sort((a, b) => largerFirst(a.cents, b.cents))
      .slice(0, this.limits.movers);
  }
}
