import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import {
  EVERY_ACCOUNT,
  idField,
  idsVoidedBy,
  NotFound,
  parseEntryId,
  READINGS,
  type Line,
  type MissingRate,
  type StoredEntry,
} from '#contract';
import { Database, readAccountLedger, readArrivals, readCorrectionsOf, readLogsSeen, type Queryable } from '#store';
import { capped, parsed, type Capped, type KnownEvent } from './arrivals.js';

export type EventBehind = KnownEvent & { readonly voided: boolean };
export interface Explanation {
  readonly entry: StoredEntry;
  readonly rates: Line[];
  readonly missingRates: MissingRate[];
  readonly readings: { name: string; meaning: string }[];
  readonly events: Capped<EventBehind>;
  /** The entry that this one reversed or replaced. */
  readonly corrects: StoredEntry | null;
  readonly causedBy: Capped<EventBehind>;
  readonly correctedBy: StoredEntry[];
  readonly correctionCausedBy: Capped<EventBehind>;
}

export class ExplainEntry extends Query<Explanation> {
  constructor(readonly entryId: string) {
    super();
  }
}

/** Priced lines at any depth, so that those of a comparison count too. */
function linesIn(value: unknown): Line[] {
  if (typeof value !== 'object' || value === null) return [];
  return 'sources' in value ? [value as Line] : Object.values(value).flatMap(linesIn);
}

function bearsOn(entry: StoredEntry, { event, accountId }: KnownEvent): boolean {
  if (event.type === 'books.closed' || event.type === 'event.voided') return false;
  if (accountId === entry.accountId && event.id === entry.eventId) return true;
  if (event.effectiveOn > entry.date) return false;
  if (event.type === 'rates.published' || entry.circuitId === null) return true;
  // An event of a plan can move a circuit onto another, so only other circuits' events are ruled out.
  return !('circuitId' in event) || event.circuitId === entry.circuitId;
}

const keyOf = (accountId: string, id = ''): string => `${accountId}\t${id}`;
const cancelledBy = ({ accountId, event }: KnownEvent): string[] =>
  event.type === 'books.closed' ? [] : idsVoidedBy(event).map((id) => keyOf(accountId, id));

/** The events that could bear on an entry when it was posted, and those of them that were new then. */
async function eventsBehind(
  source: Queryable,
  log: KnownEvent[],
  entry: StoredEntry,
): Promise<Record<'all' | 'fresh', EventBehind[]>> {
  const [seen, seenBefore] = await readLogsSeen(source, entry.accountId, entry.sequence);
  const isWithin = (extent: typeof seen | undefined, { accountId, sequence }: KnownEvent): boolean =>
    sequence <= (extent?.[accountId === EVERY_ACCOUNT ? 'general' : 'own'] ?? 0);
  const known = log.filter((each) => isWithin(seen, each));
  const voided = new Set(known.flatMap(cancelledBy));
  const bearing = new Set(
    known.filter((each) => bearsOn(entry, each)).map((each) => keyOf(each.accountId, each.event.id)),
  );
  const all = known
    .filter((each) => [keyOf(each.accountId, each.event.id), ...cancelledBy(each)].some((key) => bearing.has(key)))
    .map((each) => ({ ...each, voided: voided.has(keyOf(each.accountId, each.event.id)) }));
  return { all, fresh: all.filter((each) => !isWithin(seenBefore, each)) };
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

@QueryHandler(ExplainEntry)
export class ExplainEntryHandler implements IQueryHandler<ExplainEntry> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ entryId }: ExplainEntry): Promise<Explanation> {
    return this.database.consistentRead(async (session) => {
      const entry = await entryAt(session, entryId);
      const log = (await readArrivals(session, entry.accountId, 'infinity')).map(parsed);
      const correctedBy: StoredEntry[] = [];
      for (const { sequence } of await readCorrectionsOf(session, entry.accountId, entry.sequence)) {
        correctedBy.push(...(await readAccountLedger(session, entry.accountId, { after: sequence - 1, limit: 1 })));
      }
      const { all, fresh } = await eventsBehind(session, log, entry);
      const correctedId = entry.reverses ?? entry.replaces;
      const [reversal] = correctedBy;
      return {
        entry,
        rates: linesIn(entry.details),
        missingRates: (entry.details.missing ?? []) as MissingRate[],
        readings: entry.readings.map((name) => ({ name, meaning: READINGS[name] })),
        events: capped(all),
        corrects: correctedId === null ? null : await entryAt(session, correctedId),
        causedBy: capped(correctedId === null ? [] : fresh),
        correctedBy,
        correctionCausedBy: capped(reversal ? (await eventsBehind(session, log, reversal)).fresh : []),
      };
    });
  }
}
