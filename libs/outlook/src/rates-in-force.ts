import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { dateField, EVERY_ACCOUNT, moneyField, RATE_AMOUNTS, rateKeysSchema, Refusal } from '#contract';
import type { BillingEvent, RateKeys } from '#contract';
import { eventsInForce } from '#engine';
import { toRate } from '#money';
import { eventsByAccount } from '#plans';
import { FILED_ROWS, filedRow, filedTableOf, Publication, RATE_KEY_NAMES, RateBook, rateKeyText } from '#rates';
import type { Rate, RateKey } from '#rates';
import { runSteps, type Steps } from './account-history.js';

const chargeField = z.enum(RATE_AMOUNTS);
const originField = z.enum(['filed', 'general', 'account']);

export const rateFilterSchema = z.object({
  ...rateKeysSchema.partial().shape,
  charge: chargeField.optional(),
  origin: originField.optional(),
});
export type RateFilter = z.infer<typeof rateFilterSchema>;

const rateInForceSchema = z
  .object({
    ...rateKeysSchema.shape,
    charge: chargeField,
    rate: moneyField,
    origin: originField.describe("The filed tables, a publication for every account, or the account's own."),
    source: z.string().describe('`tariff:CLAUSE`, `general:ID` or `event:ID`.'),
    table: z.string().nullable().describe('The filed table, or null for a published rate.'),
    clause: z.string().nullable().describe('The filed section, or null for a published rate.'),
    eventId: z.string().nullable().describe('The publication, or null for a filed rate.'),
    since: dateField.nullable().describe("The publication's first day, or null for a filed rate."),
  })
  .describe('A key that a published row leaves out stands for every value that has no line of its own.');
export type RateInForce = z.infer<typeof rateInForceSchema>;

export const ratesReportSchema = z.object({
  on: dateField,
  accountId: z.string().describe('`*` for the rates of every account that has none of its own.'),
  rates: z.array(rateInForceSchema),
});
export type RatesReport = z.infer<typeof ratesReportSchema>;

export interface RatesQuestion extends RateFilter {
  readonly on: PlainDate;
  readonly accountId?: string;
}

const keysOf = (row: RateKeys): RateKeys =>
  Object.fromEntries(
    RATE_KEY_NAMES.flatMap((name) => (row[name] === undefined ? [] : [[name, row[name]]])),
  ) as RateKeys;

function inOrderOfKeys(a: RateKeys, b: RateKeys): number {
  const name = RATE_KEY_NAMES.find((key) => a[key] !== b[key]);
  if (name === undefined) return 0;
  const [left, right] = [a[name], b[name]];
  if (left === undefined || right === undefined) return left === undefined ? 1 : -1;
  return left < right ? -1 : 1;
}

/**
 * A filed row must give each key that is asked for, except a band, since a state without bands has one rate for all.
 * A published row also answers for the keys that it leaves open.
 */
function isAskedFor(key: RateKey, filter: RateFilter): boolean {
  const isFiled = filedRow(key) !== undefined;
  const isOpen = (name: string): boolean =>
    !isFiled || (name === 'band' && key.state !== undefined && key.element === 'sal');
  return RATE_KEY_NAMES.every(
    (name) => filter[name] === undefined || (key[name] === undefined ? isOpen(name) : key[name] === filter[name]),
  );
}

type Provenance = Pick<RateInForce, 'origin' | 'source' | 'table' | 'clause' | 'eventId' | 'since'>;

function provenanceOf(book: RateBook, key: RateKey, rate: Rate): Provenance {
  const publication = book.publications[rate.edition - 1];
  if (publication === undefined) {
    const clause = filedRow(key)?.clause ?? null;
    return {
      origin: 'filed',
      source: rate.source,
      table: filedTableOf(key) ?? null,
      clause,
      eventId: null,
      since: null,
    };
  }
  const { isGeneral, source, event, effectiveOn } = publication;
  const origin = isGeneral ? 'general' : 'account';
  return { origin, source, table: null, clause: null, eventId: event.id, since: effectiveOn };
}

/**
 * Lists the rates at the end of a day: those of each filed row, and of each published row that has keys of its own.
 * `logs` holds the general events, and the account's if one is asked about.
 */
export function* listRates(logs: readonly (readonly BillingEvent[])[], question: RatesQuestion): Steps<RatesReport> {
  const { on, accountId = EVERY_ACCOUNT } = question;
  const published = logs
    .flatMap(eventsInForce)
    .filter((event) => event.type === 'rates.published')
    .filter(({ effectiveOn }) => effectiveOn <= on);
  const book = new RateBook(published.map((event) => new Publication(event)));
  const rows = [...FILED_ROWS, ...published.flatMap((event) => event.rates)];
  // A row may leave the service or the element open. The book then matches it only with rows that leave them open too.
  const keys = [...new Map(rows.map((row) => [rateKeyText(row), keysOf(row) as RateKey])).values()];
  const rates: RateInForce[] = [];
  for (const key of keys.filter((each) => isAskedFor(each, question)).sort(inOrderOfKeys)) {
    for (const charge of question.charge === undefined ? RATE_AMOUNTS : [question.charge]) {
      const rate = book.rate([key], charge, published.length);
      if (rate !== undefined)
        rates.push({ ...key, charge, rate: toRate(rate.value), ...provenanceOf(book, key, rate) });
    }
    yield;
  }
  return { on, accountId, rates: rates.filter(({ origin }) => origin === (question.origin ?? origin)) };
}

/** The rates in force under some events. With no events, they are the filed ones. */
export function ratesInForce(events: readonly BillingEvent[], question: RatesQuestion): RatesReport {
  const accounts = eventsByAccount(events);
  const { accountId = EVERY_ACCOUNT } = question;
  if (accountId !== EVERY_ACCOUNT && !accounts.has(accountId))
    throw new Refusal([{ field: 'accountId', message: `no event is for ${JSON.stringify(accountId)}` }]);
  const logs = [...new Set([EVERY_ACCOUNT, accountId])].map((id) => accounts.get(id) ?? []);
  return runSteps(listRates(logs, question));
}
