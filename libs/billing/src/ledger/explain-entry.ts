import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { versionsSchema } from '#audit';
import { idField, lineSchema, missingRateSchema, NotFound, parseEntryId, READINGS, storedEntrySchema } from '#contract';
import type { DetailsOf, MissingRate, StoredEntry } from '#contract';
import { countsBehind, remedyFor, reviewCountsSchema } from '#outlook';
import {
  Database,
  readAccountLedger,
  readArrivalsAround,
  readReversalOf,
  readSettlementsOf,
  type Queryable,
} from '#store';
import { patiently } from '../shared/patiently.js';
import { arrivalListSchema, listOf, type ArrivalList } from './arrivals.js';
import { stepsOf } from './entry-steps.js';
import { causesOf, eventsBehind, lastConfirmed, linesIn } from './events-behind.js';
import { historyBehind } from './review-behind.js';

const ruleChangeSchema = z.object({ from: versionsSchema, to: versionsSchema }).nullable();

export const explanationSchema = z.object({
  entry: storedEntrySchema,
  steps: z.array(z.string()).describe('How to check the entry on a calculator. Empty if its working says it all.'),
  remedy: z.string().nullable().describe('On a rejection, what to do about it.'),
  review: reviewCountsSchema.nullable().describe('On a review, its monthly counts and what moved them.'),
  rates: z.array(lineSchema),
  missingRates: z.array(missingRateSchema),
  readings: z.array(z.object({ name: z.string(), meaning: z.string() })),
  events: arrivalListSchema.describe(
    'Its own event first; then those of its circuit, its plan, its rates and its readings.',
  ),
  corrects: storedEntrySchema.nullable().describe('The entry that this one reversed or replaced.'),
  causedBy: arrivalListSchema.describe('The arrivals that led to that.'),
  correctedBy: z.array(storedEntrySchema).describe('Its own reversal and replacement.'),
  correctionCausedBy: arrivalListSchema,
  rulesChanged: ruleChangeSchema.describe('Set if the entry was posted in a restatement.'),
  correctionRulesChanged: ruleChangeSchema.describe('Set if the entry was reversed in a restatement.'),
});
export type Explanation = z.infer<typeof explanationSchema>;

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

/** A rebuild also posts the days that were closed while it waited. Those entries are not part of the restatement. */
async function ruleChangeBehind(source: Queryable, entry?: StoredEntry): Promise<Explanation['rulesChanged']> {
  if (!entry) return null;
  const { posting, previous } = await readSettlementsOf(source, entry);
  const isRestated = posting?.restates === true && previous !== undefined && entry.date <= previous.closedThrough;
  return isRestated ? { from: previous.rules, to: posting.rules } : null;
}

async function remedyOf(source: Queryable, entry: StoredEntry, isStanding: boolean): Promise<string | null> {
  if (entry.kind !== 'rejection') return null;
  if (!isStanding) return 'Nothing: this rejection has been reversed.';
  const { code, eventId } = entry.details as DetailsOf<'rejection'>;
  const known = await readArrivalsAround(source, entry, await lastConfirmed(source, entry));
  const events = known.map(({ event }) => event);
  const event = events.find(({ accountId, id }) => accountId === entry.accountId && id === eventId);
  return event ? remedyFor({ code, event }, events) : null;
}

@QueryHandler(ExplainEntry)
export class ExplainEntryHandler implements IQueryHandler<ExplainEntry> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ entryId }: ExplainEntry): Promise<Explanation> {
    const { history, ...explanation } = await this.database.consistentRead(async (session) => {
      const entry = await entryAt(session, entryId);
      const correctedId = entry.reverses ?? entry.replaces;
      const corrects = correctedId === null ? null : await entryAt(session, correctedId);
      const later = await correctionOf(session, entry);
      const isStanding = entry.reverses === null && later.entries.length === 0;
      const isReview = entry.kind === 'annual-review' || entry.kind === 'monthly-review';
      // A reversal repeats the figures of the entry that it reverses, so it shows that entry's counts.
      const original = entry.reverses !== null && corrects ? corrects : entry;
      return {
        entry,
        steps: stepsOf(entry),
        remedy: await remedyOf(session, entry, isStanding),
        history: isReview ? await historyBehind(session, original, isStanding) : null,
        rates: linesIn(entry.details),
        missingRates: (entry.details.missing ?? []) as MissingRate[],
        readings: entry.readings.map((name) => ({ name, meaning: READINGS[name] })),
        events: listOf(await eventsBehind(session, entry)),
        corrects,
        causedBy: (await correctionOf(session, corrects)).causes,
        correctedBy: later.entries,
        correctionCausedBy: later.causes,
        rulesChanged: await ruleChangeBehind(session, entry),
        correctionRulesChanged: await ruleChangeBehind(session, later.entries[0]),
      };
    });
    // The fold can be long, so it runs after the connection has been given back.
    return { ...explanation, review: history && (await patiently(countsBehind(history, explanation.entry))) };
  }
}
