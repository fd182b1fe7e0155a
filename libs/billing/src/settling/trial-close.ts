import { Inject, Injectable } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { monthOf, type Month } from '#calendar';
import { amountField, dateField, ENTRY_KINDS, entrySchema, monthField, PENALTY_KINDS } from '#contract';
import { shownFindingSchema, type EntryKind } from '#contract';
import { shownTo } from '#findings';
import { fromCents, sumAmounts, type Amount } from '#money';
import { movementSchema } from '#outlook';
import { Database, inTurns, readOpenHolds, readOpenItems, readPlanTotals, readStandingOfKinds } from '#store';
import type { Capped, Queryable, WorkScope } from '#store';
import { FindingReader, type Viewer } from '../findings/finding-reader.js';
import { holdSchema } from '../intake/list-holds.js';
import { capped } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { together } from '../shared/together.js';
import { checkedScope, doubtsAbout, scopeOf, withWarnings, type CloseScope } from './close-scope.js';
import { DryRun } from './dry-run.js';
import { periodBefore, readMovement } from './movements.js';
import { draftEntrySchema, failureSchema, type DraftEntry } from './shown-changes.js';
import { LISTED_KINDS, planKindField, TrialSheet, type ListName } from './trial-sheet.js';

const LISTED = 1_000;
const MOVERS = 10;

const totalSchema = z.object({
  kind: entrySchema.shape.kind,
  plan: planKindField,
  entries: z.int().describe('How many the close would post, in any period.'),
  posting: amountField.describe('Their sum.'),
  total: amountField.describe("The period's total after the close, with what is already booked in it."),
  previousTotal: amountField.describe('The same for the period before.'),
});

export const trialSchema = z.object({
  dryRun: z.literal(true),
  through: dateField,
  accounts: z.int(),
  entries: z.int(),
  total: amountField,
  rejections: z.int().describe('How many would stand.'),
  unratedCircuits: z.int().describe('How many would stand.'),
  failed: z.array(failureSchema),
  fingerprint: z.string().describe('Pass it as `expect`, to close only if the books still give this.'),
  period: monthField.describe('The month of `through`.'),
  periodTotal: amountField,
  previousPeriod: monthField,
  previousTotal: amountField,
  totals: z.array(totalSchema),
  movers: z.array(movementSchema).describe('The accounts that moved most from the period before, each with why.'),
  penalties: capped(draftEntrySchema).describe(
    'Those that would be posted or reversed, and those booked in the period.',
  ),
  rejected: capped(draftEntrySchema),
  unrated: capped(draftEntrySchema),
  findings: capped(shownFindingSchema),
  holds: capped(holdSchema).describe('Events that wait for a person. No figure counts them.'),
  warnings: z.array(z.string()).optional(),
});
export type Trial = z.infer<typeof trialSchema>;

/** Tells what a close would post, to the cent, and writes nothing. */
export class TryClose extends Query<Trial> {
  constructor(
    readonly close: CloseScope,
    readonly viewer: Viewer = {},
  ) {
    super();
  }
}

async function readTotalsBeside(
  session: Queryable,
  sheet: TrialSheet,
  period: Month,
  accounts?: readonly string[],
): Promise<Trial['totals']> {
  const previous = periodBefore(period);
  const rows = new Map<string, Trial['totals'][number]>();
  const add = (part: { period: string; kind: string; plan: string; amount: Amount }, entries?: number): void => {
    const [kind, plan] = [part.kind as EntryKind, planKindField.parse(part.plan)];
    const row = rows.get(kind + plan) ?? {
      kind,
      plan,
      entries: 0,
      posting: '0.00',
      total: '0.00',
      previousTotal: '0.00',
    };
    rows.set(kind + plan, row);
    row.entries += entries ?? 0;
    if (entries !== undefined) row.posting = sumAmounts([row.posting, part.amount]);
    if (part.period === period) row.total = sumAmounts([row.total, part.amount]);
    if (part.period === previous) row.previousTotal = sumAmounts([row.previousTotal, part.amount]);
  };
  for (const booked of await readPlanTotals(session, { from: previous, to: period, accounts })) add(booked);
  for (const sum of sheet.sums.values()) add({ ...sum, amount: fromCents(sum.cents) }, sum.entries);
  const place = ({ kind, plan }: Trial['totals'][number]): number =>
    ENTRY_KINDS.indexOf(kind) * planKindField.options.length + planKindField.options.indexOf(plan);
  return [...rows.values()].sort((a, b) => place(a) - place(b));
}

/** Lists what would stand after the close. Among the penalties, a reversal is listed too, because it is money. */
async function readList(
  session: Queryable,
  sheet: TrialSheet,
  name: ListName,
  scope: WorkScope,
  period?: Month,
): Promise<Capped<DraftEntry>> {
  const { growth, drafts } = sheet.lists[name];
  const standing = await readStandingOfKinds(session, scope, LISTED_KINDS[name], period);
  const posted = standing.items.map(({ sequence: _sequence, recordedAt: _time, hash: _hash, ...entry }) => entry);
  if (name === 'penalties') {
    const due = [...sheet.sums.values()].filter(({ kind }) => (PENALTY_KINDS as readonly string[]).includes(kind));
    return {
      count: due.reduce((count, { entries }) => count + entries, standing.count),
      items: [...drafts, ...posted].slice(0, scope.limit),
    };
  }
  const reversed = new Set(drafts.map(({ reverses }) => reverses));
  const items = [
    ...drafts.filter(({ reverses }) => reverses === null),
    ...posted.filter(({ id }) => !reversed.has(id)),
  ];
  return { count: standing.count + growth, items: items.slice(0, scope.limit) };
}

@Injectable()
export class TrialCloser {
  constructor(@Inject(DryRun) private readonly dryRun: DryRun) {}

  /** Works out the figures that a real close answers with, and their fingerprint. */
  async figures(
    transaction: Queryable,
    { through, accountId }: CloseScope,
  ): Promise<
    Pick<Trial, 'accounts' | 'entries' | 'total' | 'rejections' | 'unratedCircuits' | 'failed' | 'fingerprint'> & {
      sheet: TrialSheet;
    }
  > {
    const session = inTurns(transaction);
    const sheet = new TrialSheet(session, monthOf(through), { listed: LISTED, movers: MOVERS });
    const failed = await this.dryRun.run(session, { accounts: scopeOf(accountId), through }, sheet);
    const standing = await readOpenItems(session, accountId);
    const rejections = standing.rejections + sheet.lists.rejected.growth;
    const unratedCircuits = standing.unratedCircuits + sheet.unratedCircuitsGrowth;
    const rest = [through, accountId, rejections, unratedCircuits, failed.map((failure) => failure.accountId)];
    const sums = [...sheet.sums.values()];
    return {
      accounts: sheet.accounts,
      entries: sums.reduce((count, { entries }) => count + entries, 0),
      total: fromCents(sums.reduce((total, { cents }) => total + cents, 0n)),
      rejections,
      unratedCircuits,
      failed,
      fingerprint: sheet.hash.update(JSON.stringify(rest)).digest('hex').slice(0, 32),
      sheet,
    };
  }
}

@QueryHandler(TryClose)
export class TryCloseHandler implements IQueryHandler<TryClose> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(TrialCloser) private readonly trial: TrialCloser,
    @Inject(FindingReader) private readonly findings: FindingReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute(query: TryClose): Promise<Trial> {
    const close = checkedScope(query.close);
    const { through } = close;
    checkLookAhead('through', through, this.clock.today());
    const [period, scope] = [monthOf(through), { accounts: scopeOf(close.accountId), limit: LISTED }];
    return this.database.consistentRead(async (transaction) => {
      const session = inTurns(transaction);
      // While one of the two waits for PostgreSQL, the other folds.
      const [{ sheet, ...figures }, findings] = await together(
        this.trial.figures(session, close),
        this.findings.current(session, { ...scope, ...query.viewer }),
      );
      const totals = await readTotalsBeside(session, sheet, period, scope.accounts);
      return {
        dryRun: true,
        through,
        ...figures,
        period,
        periodTotal: sumAmounts(totals.map(({ total }) => total)),
        previousPeriod: periodBefore(period),
        previousTotal: sumAmounts(totals.map(({ previousTotal }) => previousTotal)),
        totals,
        movers: await Promise.all(sheet.movers.map((mover) => readMovement(session, mover, period))),
        penalties: await readList(session, sheet, 'penalties', scope, period),
        rejected: await readList(session, sheet, 'rejected', scope),
        unrated: await readList(session, sheet, 'unrated', scope),
        findings: { ...findings, items: findings.items.map((finding) => shownTo(finding, true)) },
        holds: await readOpenHolds(session, scope),
        ...withWarnings(await doubtsAbout(session, close, this.clock.today())),
      };
    });
  }
}
