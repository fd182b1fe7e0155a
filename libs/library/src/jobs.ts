/** The package's functions. They validate their input, and throw a `Refusal` if it is bad. */
import { dateField, EVERY_ACCOUNT, problemsIn, Refusal, validateEvent } from '#contract';
import type { BillingEvent, Entry, EventInput, Finding, Problem } from '#contract';
import { billWithFindings } from '#findings';
import * as outlook from '#outlook';
import * as plans from '#plans';

function valid(inputs: Iterable<EventInput>, name = 'events'): BillingEvent[] {
  const problems: Problem[] = [];
  const events = [...inputs].flatMap((input, index) => {
    const { event, problems: found = [] } = validateEvent(input);
    problems.push(...found.map((problem) => ({ where: `${name}[${index}]`, ...problem })));
    return event ?? [];
  });
  if (problems.length > 0) throw new Refusal(problems);
  return events;
}

function date(field: string, text: string): string {
  const { error } = dateField.safeParse(text);
  if (error) throw new Refusal(problemsIn(error, text).map((problem) => ({ ...problem, field })));
  return text;
}

/**
 * Yields every entry dated up to and including `through`, account by account. Entries are computed as they are read.
 */
export const bill = (events: Iterable<EventInput>, through: string): Generator<Entry> =>
  plans.bill(valid(events), date('through', through));

/** Returns the doubts about some events, as `termledger bill` prints them. By default, `today` is `through`. */
export function findings(events: Iterable<EventInput>, through: string, today = through): Finding[] {
  const found: Finding[] = [];
  const dates = { through: date('through', through), today: date('today', today) };
  const entries = billWithFindings(valid(events), dates, (finding) => found.push(finding));
  while (entries.next().done !== true);
  return found;
}

/**
 * Returns the entries that some further events would add and remove. By default, `through` is the end of the month of
 * the last event.
 */
export const quote = (events: Iterable<EventInput>, further: Iterable<EventInput>, through?: string): outlook.Quote =>
  outlook.quote(valid(events), valid(further, 'further'), {
    through: through === undefined ? undefined : date('through', through),
  });

/** Forecasts the next review, and the cost of leaving, for each of an account's plans that is running on a day. */
export function forecast(events: Iterable<EventInput>, accountId: string, on: string): outlook.Forecast {
  const accounts = plans.eventsByAccount(valid(events));
  const own = accounts.get(accountId);
  if (!own) throw new Refusal([{ field: 'accountId', message: `no event is for ${JSON.stringify(accountId)}` }]);
  const engine = plans.createEngine(accounts.get(EVERY_ACCOUNT));
  return outlook.runSteps(outlook.forecast({ engine, events: own }, date('on', on)));
}

/** Returns what each alternative reading of the tariffs is worth through a day, for all the accounts or for one. */
export const readings = (events: Iterable<EventInput>, through: string, accountId?: string): outlook.ReadingsReport =>
  outlook.readings(valid(events), date('through', through), accountId);
