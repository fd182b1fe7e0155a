import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { lastOfMonth } from '#calendar';
import { idField, monthField, NotFound, Refusal } from '#contract';
import { sumAmounts, type Amount } from '#money';
import {
  Database,
  hasLaterPostings,
  markReversed,
  readEntriesAt,
  readProgress,
  readStatementOrder,
  readStatementTotals,
} from '#store';
import type { LineFilter, StatementPlace, StatementScope, StatementSection, StatementTotal } from '#store';
import { checked, pageLimitField } from '../shared/arguments.js';
import { ledgerFilterFields } from './read-ledger.js';
import type { StatementLine, StatementPage, StatementSummary } from './statement.js';

export interface WholeStatement {
  readonly summary: StatementSummary;
  /** Read from the database a batch at a time, as they are taken. */
  readonly lines: AsyncIterable<StatementLine[]>;
}

/** A line's `reversedBy` can change after its period has closed, so it is given only on request. */
type LineRequest = LineFilter & { readonly withReversals?: boolean };

export class ReadStatementPage extends Query<StatementPage> {
  constructor(readonly page: LineRequest & { accountId: string; period: string; after?: string; limit: number }) {
    super();
  }
}

export class ReadStatement extends Query<WholeStatement> {
  constructor(readonly subject: LineRequest & { accountId: string; period: string }) {
    super();
  }
}

const BATCH_LINES = 2_000;
const BAD_CURSOR = 'must be the "next" of an earlier page of this statement';

/** These filters narrow the lines only. The summary still covers the whole statement. */
export const lineFilterFields = {
  planId: ledgerFilterFields.planId,
  kind: ledgerFilterFields.kind,
  search: idField.optional().describe("Part of the circuit's id. A to Z match in either case."),
};

const subjectSchema = z.object({
  accountId: idField,
  period: monthField,
  ...lineFilterFields,
  withReversals: z.boolean().optional(),
});
const pageSchema = subjectSchema.extend({
  // The cursor holds the ledger's last sequence when the first page was read, and the number of lines read since.
  after: z
    .string()
    .regex(/^(\d{1,15}-\d{1,15})?$/, BAD_CURSOR)
    .default(''),
  limit: pageLimitField,
});

const sumOf = (totals: readonly StatementTotal[]): Amount => sumAmounts(totals.map(({ amount }) => amount));

async function summarize(
  database: Database,
  { accountId, period }: z.infer<typeof subjectSchema>,
  asOf?: number,
): Promise<StatementSummary> {
  const end = await readProgress(database, accountId);
  if (end === undefined) throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
  const { closedThrough } = end;
  const lastSequence = asOf ?? end.sequence;
  if (lastSequence > end.sequence) throw new Refusal([{ field: 'after', message: BAD_CURSOR }]);
  const scope = { accountId, period, lastSequence };
  const totals = await readStatementTotals(database, scope);
  const isClosed = closedThrough !== null && closedThrough >= lastOfMonth(`${period}-01`);
  const subtotal = (name: StatementSection): Amount => sumOf(totals.filter(({ section }) => section === name));
  return {
    accountId,
    period,
    // If paging began before the close, the figures are those of that moment, and must not be shown as final.
    closed: isClosed && !(lastSequence < end.sequence && (await hasLaterPostings(database, scope))),
    closedThrough,
    lastSequence,
    charges: subtotal('charges'),
    penalties: subtotal('penalties'),
    adjustments: subtotal('adjustments'),
    corrections: subtotal('corrections'),
    total: sumOf(totals),
    totals,
  };
}

async function linesAt(
  database: Database,
  accountId: string,
  places: StatementPlace[],
  withReversals = false,
): Promise<StatementLine[]> {
  const sequences = places.map(({ sequence }) => sequence);
  const entries = await readEntriesAt(database, accountId, sequences);
  const marked = withReversals ? await markReversed(database, entries) : [];
  return places.map(({ section, sequence }, index) => {
    const entry = entries[index];
    if (entry?.sequence !== sequence) throw new Error(`Entry ${sequence} of ${accountId} is missing from the ledger.`);
    const { id, planId, circuitId, date, kind, amount, clause, working, reverses, replaces } = entry;
    const line = { section, entryId: id, planId, circuitId, date, kind, amount, clause, working, reverses, replaces };
    return withReversals ? { ...line, reversedBy: marked[index]?.reversedBy } : line;
  });
}

async function* allLines(
  database: Database,
  scope: StatementScope,
  filter: LineRequest,
): AsyncGenerator<StatementLine[]> {
  const places = await readStatementOrder(database, scope, { ...filter, skip: 0 });
  for (let start = 0; start < places.length; start += BATCH_LINES)
    yield await linesAt(database, scope.accountId, places.slice(start, start + BATCH_LINES), filter.withReversals);
}

@QueryHandler(ReadStatementPage)
export class ReadStatementPageHandler implements IQueryHandler<ReadStatementPage> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(query: ReadStatementPage): Promise<StatementPage> {
    const { after, limit, ...subject } = checked(pageSchema, query.page);
    const [asOf, skip = 0] = after === '' ? [] : after.split('-').map(Number);
    const summary = await summarize(this.database, subject, asOf);
    const places = await readStatementOrder(this.database, summary, { ...subject, skip, limit });
    const lines = await linesAt(this.database, subject.accountId, places, subject.withReversals);
    return { ...summary, lines, next: `${summary.lastSequence}-${skip + lines.length}` };
  }
}

@QueryHandler(ReadStatement)
export class ReadStatementHandler implements IQueryHandler<ReadStatement> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(query: ReadStatement): Promise<WholeStatement> {
    const subject = checked(subjectSchema, query.subject);
    const summary = await summarize(this.database, subject);
    return { summary, lines: allLines(this.database, summary, subject) };
  }
}
