import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Entry } from '#contract';
import { inBatches } from '#files';
import { sumAmounts } from '#money';
import { numberedEntries } from '#plans';
import { checked } from '../checked.js';
import { Clock } from '../clock.js';
import { checkLookAhead } from '../outlook/look-ahead.js';
import { PastReader } from './past-reader.js';
import { viewSchema, type Replay, type View } from './schemas.js';

export interface RunningReplay {
  readonly batches: AsyncIterable<Entry[]>;
  /** The totals and the plans. Ask for it once the batches have all been taken. */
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

@QueryHandler(ReplayAccount)
export class ReplayAccountHandler implements IQueryHandler<ReplayAccount> {
  constructor(
    @Inject(PastReader) private readonly past: PastReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, view }: ReplayAccount): Promise<RunningReplay> {
    const { on, knownAt: at } = checked(viewSchema, view);
    checkLookAhead('on', on, this.clock.today());
    const { fold, knownAt } = await this.past.read(accountId, at);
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
      return { on, knownAt, total: sumAmounts(list.map(({ amount }) => amount)), totals: list, plans: fold.plans() };
    };
    return { batches: batches(), summary };
  }
}
