/** What each alternative reading of the tariffs would be worth on a book of accounts. */
import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { ALTERNATIVES, amountField, dateField, EVERY_ACCOUNT, READINGS, Refusal } from '#contract';
import type { BillingEvent, DefaultReading, PlanName } from '#contract';
import { dueMonths, type Engine, type Fold } from '#engine';
import { fromCents, toCents } from '#money';
import { createEngine, eventsByAccount } from '#plans';
import { runSteps, type Steps } from './account-history.js';

const DEFAULTS = Object.keys(ALTERNATIVES) as DefaultReading[];

// A TVP can become an ETTVP and go back again, so a reading of either can reach a plan that was enrolled as the other.
const DS1_VOLUME = ['ds1-tvp', 'ds1-ettvp'] as const;

/** Each reading's clause, and the plans of which an account must have enrolled one for the reading to matter. */
const REACH: Record<DefaultReading, { clause: string; plans: readonly PlanName[] }> = {
  'committed-base': { clause: '5.6.14(O)', plans: DS1_VOLUME },
  'waiver-lasts': { clause: '5.6.14(C), (P)', plans: DS1_VOLUME },
  'renew-ten-years': { clause: '5.6.14(L), (M)', plans: DS1_VOLUME },
  'tisc-run': { clause: '5.6.14(A), (E)', plans: DS1_VOLUME },
  'allowance-holds': { clause: '5.6.14(E), (G)', plans: DS1_VOLUME },
  'renewal-start': { clause: '5.6.14(L)', plans: DS1_VOLUME },
  'window-from-review': { clause: '5.6.14(G), 7.2.1(G)(6)', plans: [...DS1_VOLUME, 'ds1-tpp'] },
  'whole-months': { clause: '5.6.19(K)', plans: ['ds3-tvp'] },
  'tpp-termination': { clause: '7.2.1(G)(10)', plans: ['ds1-tpp'] },
  'fraction-prorated': { clause: '2.11.1.1(B)(1)', plans: ['opp'] },
  'fcc-protected': { clause: '2.11.1.1(A)', plans: ['opp'] },
};

export const readingsReportSchema = z.object({
  through: dateField,
  accounts: z.int().describe('The accounts that the report covers.'),
  total: amountField.describe('What they are billed through that day, under the choices that they really have.'),
  readings: z.array(
    z.object({
      name: z.enum(DEFAULTS).describe('The default reading.'),
      alternative: z.enum(Object.values(ALTERNATIVES)),
      difference: amountField.describe('The total if the alternative had always held, less `total`.'),
      accountsMoved: z.int().describe('The accounts whose total, or number of unrated charges, would differ.'),
      unrated: z.int().describe('How many more charges would lack a rate, and so be left out; negative if fewer.'),
      chosenBy: z.int().describe('The accounts for which the alternative is in force on `through`.'),
      clause: z.string(),
      meaning: z.string(),
      alternativeMeaning: z.string(),
    }),
  ),
});
export type ReadingsReport = z.infer<typeof readingsReportSchema>;
export type ReadingWorth = ReadingsReport['readings'][number];

function* billedBy(fold: Fold, through: PlainDate): Steps<{ cents: bigint; unrated: number }> {
  const billed = { cents: 0n, unrated: 0 };
  for (const { due } of dueMonths(fold, through)) {
    for (const { content } of due) {
      if (content.kind === 'unrated') billed.unrated += 1;
      else if (content.amount !== null) billed.cents += toCents(content.amount);
    }
    yield;
  }
  return billed;
}

/** Adds up what the alternatives are worth, an account at a time. It keeps only sums, so any book fits in memory. */
export class ReadingsSheet {
  private accounts = 0;
  private cents = 0n;
  private readonly tallies = DEFAULTS.map((name) => ({ name, cents: 0n, accountsMoved: 0, unrated: 0, chosenBy: 0 }));

  constructor(private readonly through: PlainDate) {}

  /** Takes all of an account's events. No snapshot can be used, since an alternative may have changed any past day. */
  *add(engine: Engine, events: readonly BillingEvent[]): Steps<void> {
    const enrolled = new Set(events.flatMap((event) => (event.type === 'plan.enrolled' ? event.plan : [])));
    const fold = engine.fold(events);
    const now = yield* billedBy(fold, this.through);
    const chosen = fold.alternativesOn(this.through);
    this.accounts += 1;
    this.cents += now.cents;
    for (const tally of this.tallies) {
      const alsoChosen = ALTERNATIVES[tally.name];
      if (chosen.has(alsoChosen)) tally.chosenBy += 1;
      if (!REACH[tally.name].plans.some((plan) => enrolled.has(plan))) continue;
      const other = yield* billedBy(engine.fold(events, undefined, { alsoChosen }), this.through);
      tally.cents += other.cents - now.cents;
      tally.unrated += other.unrated - now.unrated;
      if (other.cents !== now.cents || other.unrated !== now.unrated) tally.accountsMoved += 1;
    }
  }

  report(): ReadingsReport {
    const readings = this.tallies.map(({ name, cents, ...counts }) => ({
      name,
      alternative: ALTERNATIVES[name],
      difference: fromCents(cents),
      ...counts,
      clause: REACH[name].clause,
      meaning: READINGS[name],
      alternativeMeaning: READINGS[ALTERNATIVES[name]],
    }));
    return { through: this.through, accounts: this.accounts, total: fromCents(this.cents), readings };
  }
}

/** Values every alternative on some events, with no database, for all of their accounts or for one. */
export function readings(events: Iterable<BillingEvent>, through: PlainDate, accountId?: string): ReadingsReport {
  const accounts = eventsByAccount(events);
  const engine = createEngine(accounts.get(EVERY_ACCOUNT));
  accounts.delete(EVERY_ACCOUNT);
  if (accountId !== undefined && !accounts.has(accountId)) {
    throw new Refusal([{ field: 'accountId', message: `the events hold no account ${JSON.stringify(accountId)}` }]);
  }
  const sheet = new ReadingsSheet(through);
  for (const [id, own] of accounts) if (id === (accountId ?? id)) runSteps(sheet.add(engine, own));
  return sheet.report();
}
