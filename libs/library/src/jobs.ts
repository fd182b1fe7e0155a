/** The pure jobs, for callers whose input has not been validated. Bad input throws a Refusal. */
import { dateField, EVERY_ACCOUNT, problemsIn, Refusal, validateEvent } from '#contract';
import type { BillingEvent, Entry, EventInput, Problem } from '#contract';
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

/** Every entry dated up to and including `through`, account by account, worked out as it is taken. */
export const bill = (events: Iterable<EventInput>, through: string): Generator<Entry> =>
  plans.bill(valid(events), date('through', through));

/** What some further events would change. `through` is by default the end of the month of the last event. */
export const quote = (events: Iterable<EventInput>, further: Iterable<EventInput>, through?: string): outlook.Quote =>
  outlook.quote(valid(events), valid(further, 'further'), {
    through: through === undefined ? undefined : date('through', through),
  });

/** For each of an account's plans that run on a day: its next review, and the cost of leaving. */
export function forecast(events: Iterable<EventInput>, accountId: string, on: string): outlook.Forecast {
  const accounts = plans.eventsByAccount(valid(events));
  const own = accounts.get(accountId);
  if (!own) throw new Refusal([{ field: 'accountId', message: `no event is for ${JSON.stringify(accountId)}` }]);
  const engine = plans.createEngine(accounts.get(EVERY_ACCOUNT));
  return outlook.runSteps(outlook.forecast({ engine, events: own }, date('on', on)));
}
