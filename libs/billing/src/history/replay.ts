import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, EVERY_ACCOUNT, idField, NotFound } from '#contract';
import { differenceByMonth, dueMonths, type Content, type DueEntry, type Fold, type PlanView } from '#engine';
import { negate, sumAmounts, type Amount } from '#money';
import { createEngine } from '#plans';
import { Database, readArrivals, readProgress } from '#store';
import { checked } from '../checked.js';
import { capped, eventsOf, parsed, type Capped, type KnownEvent } from './arrivals.js';

const instantField = z.iso.datetime({ offset: true, error: 'must be a time such as 2015-01-31T09:30:00Z' });
export const viewSchema = z.object({ on: dateField, knownAt: instantField.optional().describe('Now by default.') });
export const viewsSchema = viewSchema.extend({
  fromOn: dateField.optional().describe('By default, `on`.'),
  fromKnownAt: instantField.optional(),
});

export type ReplayedEntry = Omit<DueEntry, 'content'> & Content;
export interface Replay {
  readonly on: string;
  readonly knownAt: string;
  readonly totals: { month: string; kind: string; count: number; amount: Amount }[];
  readonly total: Amount;
  readonly plans: readonly PlanView[];
}
export interface ReplayDifference {
  readonly noLongerDue: ReplayedEntry[];
  readonly newlyDue: ReplayedEntry[];
  readonly net: Amount;
  readonly plans: { planId: string; from: PlanView | null; to: PlanView | null }[];
  readonly arrived: Capped<KnownEvent>;
}

/** `take` is handed the entries a month at a time. */
export class ReplayAccount extends Query<Replay> {
  constructor(
    readonly accountId: string,
    readonly view: z.input<typeof viewSchema>,
    readonly take: (entries: ReplayedEntry[]) => Promise<void> | void,
  ) {
    super();
  }
}

export class CompareReplays extends Query<ReplayDifference> {
  constructor(
    readonly accountId: string,
    readonly views: z.input<typeof viewsSchema>,
  ) {
    super();
  }
}

const flat = ({ content, ...subject }: DueEntry): ReplayedEntry => ({ ...subject, ...content });
const totalOf = (items: readonly { amount: Amount | null }[]): Amount => sumAmounts(items.map(({ amount }) => amount));

async function foldAsKnown(
  database: Database,
  accountId: string,
  at?: string,
): Promise<{ fold: Fold; knownAt: string; known: KnownEvent[] }> {
  checked(z.object({ accountId: idField }), { accountId });
  return database.consistentRead(async (session) => {
    if (!(await readProgress(session, accountId)))
      throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
    const knownAt = at ?? (await session.now());
    const known = (await readArrivals(session, accountId, knownAt)).map(parsed);
    return { fold: createEngine(eventsOf(known, EVERY_ACCOUNT)).fold(eventsOf(known, accountId)), knownAt, known };
  });
}

@QueryHandler(ReplayAccount)
export class ReplayAccountHandler implements IQueryHandler<ReplayAccount> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ accountId, view, take }: ReplayAccount): Promise<Replay> {
    const { on, knownAt: at } = checked(viewSchema, view);
    const { fold, knownAt } = await foldAsKnown(this.database, accountId, at);
    const totals: Replay['totals'] = [];
    for (const { month, due } of dueMonths(fold, on)) {
      const entries = due.map(flat);
      for (const kind of new Set(entries.map((entry) => entry.kind))) {
        const alike = entries.filter((entry) => entry.kind === kind);
        totals.push({ month, kind, count: alike.length, amount: totalOf(alike) });
      }
      await take(entries);
      await nextTurn();
    }
    return { on, knownAt, totals, total: totalOf(totals), plans: [...fold.plans()] };
  }
}

function changedPlans(before: Fold, after: Fold): ReplayDifference['plans'] {
  const byId = (fold: Fold): Map<string, PlanView> => new Map([...fold.plans()].map((plan) => [plan.planId, plan]));
  const [from, to] = [byId(before), byId(after)];
  return [...new Set([...from.keys(), ...to.keys()])]
    .map((planId) => ({ planId, from: from.get(planId) ?? null, to: to.get(planId) ?? null }))
    .filter((plan) => !isDeepStrictEqual(plan.from, plan.to));
}

@QueryHandler(CompareReplays)
export class CompareReplaysHandler implements IQueryHandler<CompareReplays> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ accountId, views }: CompareReplays): Promise<ReplayDifference> {
    const { on, knownAt, fromOn = on, fromKnownAt } = checked(viewsSchema, views);
    const to = await foldAsKnown(this.database, accountId, knownAt);
    const from = await foldAsKnown(this.database, accountId, fromKnownAt ?? to.knownAt);
    const noLongerDue: ReplayedEntry[] = [];
    const newlyDue: ReplayedEntry[] = [];
    for (const changes of differenceByMonth({ fold: from.fold, through: fromOn }, { fold: to.fold, through: on })) {
      for (const { reversed, added } of changes) {
        if (reversed) noLongerDue.push(flat(reversed));
        if (added) newlyDue.push(flat(added));
      }
      await nextTurn();
    }
    const net = sumAmounts([totalOf(newlyDue), negate(totalOf(noLongerDue))]);
    const arrived =
      to.known.length < from.known.length ? from.known.slice(to.known.length) : to.known.slice(from.known.length);
    return { noLongerDue, newlyDue, net, plans: changedPlans(from.fold, to.fold), arrived: capped(arrived) };
  }
}
