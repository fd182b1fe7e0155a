import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { RULES_IN_FORCE } from '#audit';
import type { Entry } from '#contract';
import { inBatches } from '#files';
import { sumAmounts } from '#money';
import { numberedEntries } from '#plans';
import { Database, readBilledTotals, readLastSettlement } from '#store';
import { checked } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { PastReader } from './past-reader.js';
import { viewSchema, type Replay, type View } from './replay-schemas.js';

export interface RunningReplay {
  readonly batches: AsyncIterable<Entry[]>;
  /** Gives the totals and the plans. Call it only after the last batch has been taken. */
  summary(): Replay;
}

/** An account's ledger through a date, recomputed from the events known at a time. Nothing is written. */
export class ReplayAccount extends Query<RunningReplay> {
  constructor(
    readonly accountId: string,
    readonly view: View,
  ) {
    super();
  }
}

function addTo(totals: Map<string, Replay['totals'][number]>, batch: readonly Entry[]): void {
  for (const { period: month, kind, amount } of batch) {
    const before = totals.get(month + kind);
    totals.set(month + kind, {
      month,
      kind,
      count: (before?.count ?? 0) + 1,
      amount: sumAmounts([before?.amount ?? null, amount]),
    });
  }
}

const withTotal = (totals: Replay['totals']): Pick<Replay, 'total' | 'totals'> => ({
  total: sumAmounts(totals.map(({ amount }) => amount)),
  totals,
});

function readBilled(database: Database, accountId: string, view: Required<View>): Promise<Replay['billed']> {
  return database.consistentRead(async (session) => {
    const settled = await readLastSettlement(session, accountId, view.knownAt);
    const totals = await readBilledTotals(session, accountId, view);
    return { rules: settled?.rules ?? null, closedThrough: settled?.closedThrough ?? null, ...withTotal(totals) };
  });
}

@QueryHandler(ReplayAccount)
export class ReplayAccountHandler implements IQueryHandler<ReplayAccount> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(PastReader) private readonly past: PastReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, view }: ReplayAccount): Promise<RunningReplay> {
    const { on, knownAt: at } = checked(viewSchema, view);
    checkLookAhead('on', on, this.clock.today());
    const { fold, knownAt } = await this.past.read(accountId, at);
    const billed = await readBilled(this.database, accountId, { on, knownAt });
    const totals = new Map<string, Replay['totals'][number]>();
    async function* batches(): AsyncGenerator<Entry[]> {
      for (const batch of inBatches(numberedEntries(accountId, fold, on), 2_000)) {
        addTo(totals, batch);
        yield batch;
        await nextTurn();
      }
    }
    const summary = (): Replay => {
      const list = [...totals.values()];
      return { on, knownAt, rules: RULES_IN_FORCE, ...withTotal(list), plans: fold.plans(), billed };
    };
    return { batches: batches(), summary };
  }
}
