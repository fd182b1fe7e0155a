import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { lastOfMonth } from '#calendar';
import { entryId, EVERY_ACCOUNT, idField, NotFound, parseEntryId, type DatedEvent, type StoredEntry } from '#contract';
import { draftLetter, type Letter, type LetterFacts } from '#documents';
import { eventsInForce } from '#engine';
import { noticeSubjectOf, prospectsAfter } from '#outlook';
import { createEngine } from '#plans';
import {
  Database,
  NOTHING_SEEN,
  readArrivalsBetween,
  readDescriptions,
  readEntriesAt,
  readLetterBasis,
  readReversalOf,
  readReviewCharges,
} from '#store';
import type { Arrival, Queryable } from '#store';
import { patiently } from '../shared/patiently.js';

/** The written notice of an annual review or an expiry, from what was recorded when the entry's period closed. */
export class GetLetter extends Query<Letter> {
  constructor(readonly entryId: string) {
    super();
  }
}

async function standingEntry(source: Queryable, id: string): Promise<StoredEntry> {
  const { accountId = '', sequence = 0 } = parseEntryId(id) ?? {};
  const [entry] = idField.safeParse(accountId).success ? await readEntriesAt(source, accountId, [sequence]) : [];
  if (entry === undefined) throw new NotFound(`There is no entry ${JSON.stringify(id)}`);
  if (entry.reverses !== null) throw new NotFound(`Entry ${id} has no letter: it is the reversal of ${entry.reverses}`);
  const reversal = await readReversalOf(source, accountId, sequence);
  if (reversal === undefined) return entry;
  const [next] = await readEntriesAt(source, accountId, [reversal + 1]);
  const instead = next?.replaces === entry.id ? `, and replaced by ${next.id}` : '';
  throw new NotFound(`Entry ${id} has no letter: it was reversed by ${entryId(accountId, reversal)}${instead}`);
}

async function readFacts(
  source: Queryable,
  id: string,
): Promise<Omit<LetterFacts, 'prospects'> & { known: Arrival[] }> {
  const entry = await standingEntry(source, id);
  const { accountId, planId, period } = entry;
  const about = noticeSubjectOf(entry);
  if (about === undefined || planId === null)
    throw new NotFound(
      `Entry ${id} has no letter: it is neither an annual review nor a notice of expiry, but of kind ${entry.kind}`,
    );
  const basis = await readLetterBasis(source, entry);
  if (basis.plan === 'opp' || basis.plan === 'ds1-portability')
    throw new NotFound(`Entry ${id} has no letter: the tariff calls for none on a plan of kind ${basis.plan}`);
  const logLengths = new Map([
    [accountId, basis.own],
    [EVERY_ACCOUNT, basis.general],
  ]);
  const parties = await readDescriptions(source, [...logLengths.keys()], {
    on: lastOfMonth(`${period}-01`),
    logLengths,
  });
  const [carrier, customer] = [parties.get(EVERY_ACCOUNT), parties.get(accountId)];
  return {
    entry: { ...entry, planId },
    about,
    plan: basis.plan,
    charges: about === 'review' ? await readReviewCharges(source, entry, basis.lastSequence) : [],
    carrier: carrier ? { name: carrier.name, address: carrier.address } : null,
    customer: { name: customer?.name ?? accountId, address: customer?.address ?? [], ban: customer?.ban ?? null },
    known: await readArrivalsBetween(source, accountId, NOTHING_SEEN, basis),
  };
}

@QueryHandler(GetLetter)
export class GetLetterHandler implements IQueryHandler<GetLetter> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(query: GetLetter): Promise<Letter> {
    const { known, ...facts } = await this.database.consistentRead((session) => readFacts(session, query.entryId));
    const { id, accountId, planId, date } = facts.entry;
    // A letter speaks as of its own day, whatever was already known of later ones.
    const eventsOf = (owner: string): DatedEvent[] =>
      eventsInForce(known.map(({ event }) => event).filter((event) => event.accountId === owner)).filter(
        ({ effectiveOn }) => effectiveOn <= date,
      );
    const history = { engine: createEngine(eventsOf(EVERY_ACCOUNT)), events: eventsOf(accountId) };
    const prospects = await patiently(prospectsAfter(history, { subject: facts.about, planId, on: date }));
    if (prospects !== undefined) return draftLetter({ ...facts, prospects });
    const reason =
      facts.about === 'expiry' ? 'the customer answered by the day of expiry' : "today's rules find no such plan";
    throw new NotFound(`Entry ${id} has no letter: ${reason}`);
  }
}
