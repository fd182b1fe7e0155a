import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { idField, NotFound, parseEntryId, READINGS, type MissingRate, type StoredEntry } from '#contract';
import { Database, readAccountLedger, readReversalOf, type Queryable } from '#store';
import { causesOf, eventsBehind, linesIn } from './events-behind.js';
import { listOf, type ArrivalList, type Explanation } from './schemas.js';

export class ExplainEntry extends Query<Explanation> {
  constructor(readonly entryId: string) {
    super();
  }
}

async function entryAt(source: Queryable, id: string): Promise<StoredEntry> {
  const place = parseEntryId(id);
  const isValid = place !== undefined && idField.safeParse(place.accountId).success;
  const [entry] = isValid
    ? await readAccountLedger(source, place.accountId, { after: place.sequence - 1, limit: 1 })
    : [];
  if (!entry) throw new NotFound(`There is no entry ${JSON.stringify(id)}. An entry's id is ACCOUNT:SEQUENCE`);
  return entry;
}

/** An entry's reversal and replacement, if it has them, and the arrivals that led to them. */
async function correctionOf(
  source: Queryable,
  entry: StoredEntry | null,
): Promise<{ entries: StoredEntry[]; causes: ArrivalList }> {
  const at = entry === null ? undefined : await readReversalOf(source, entry.accountId, entry.sequence);
  const [reversal, next] =
    entry === null || at === undefined
      ? []
      : await readAccountLedger(source, entry.accountId, { after: at - 1, limit: 2 });
  if (reversal === undefined) return { entries: [], causes: listOf([]) };
  const replacement = next?.replaces === reversal.reverses ? next : undefined;
  return {
    entries: replacement ? [reversal, replacement] : [reversal],
    causes: listOf(await causesOf(source, reversal, replacement)),
  };
}

@QueryHandler(ExplainEntry)
export class ExplainEntryHandler implements IQueryHandler<ExplainEntry> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ entryId }: ExplainEntry): Promise<Explanation> {
    return this.database.consistentRead(async (session) => {
      const entry = await entryAt(session, entryId);
      const correctedId = entry.reverses ?? entry.replaces;
      const corrects = correctedId === null ? null : await entryAt(session, correctedId);
      const later = await correctionOf(session, entry);
      return {
        entry,
        rates: linesIn(entry.details),
        missingRates: (entry.details.missing ?? []) as MissingRate[],
        readings: entry.readings.map((name) => ({ name, meaning: READINGS[name] })),
        events: listOf(await eventsBehind(session, entry)),
        corrects,
        causedBy: (await correctionOf(session, corrects)).causes,
        correctedBy: later.entries,
        correctionCausedBy: later.causes,
      };
    });
  }
}
