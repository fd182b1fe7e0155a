/** Makes up the demo carrier's events, with dates that run up to a given day. */
import { addDays, addMonths, addYears, firstOfMonth, yearOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT, eventSchema, type BillingEvent, type EventInput } from '#contract';
import { CARRIER, CUSTOMERS, MONTH_TO_MONTH_RATES, type Customer, type Design } from './customers.js';

const MONTHS_BILLED = 13;

export interface CarrierHistory {
  /** The events that are recorded before the books are closed. */
  readonly onTime: BillingEvent[];
  /** This is the end of the month before last, which leaves last month ready to close. */
  readonly closedThrough: PlainDate;
  /** The events that arrive after that close. */
  readonly afterClose: BillingEvent[];
}

interface Calendar {
  readonly today: PlainDate;
  readonly lastMonth: PlainDate;
  /** The day on which the carrier moved its running plans to termledger. */
  readonly firstDay: PlainDate;
}

/** Gives an id in the industry's serial form, such as `42/HCGS/204118//CS`. */
function circuitIdOf(customer: Customer, number: number): string {
  const place = CUSTOMERS.indexOf(customer);
  const serviceCode = designOf(customer, number).service === 'ds3' ? 'HFGS' : 'HCGS';
  return `${41 + place}/${serviceCode}/${204_118 + place * 91_300 + number * 37}//CS`;
}

const designOf = ({ designs }: Customer, number: number): Design => designs[number % designs.length] as Design;

/** The term is in its second or third year on the anniversary that the customer's story needs. */
function termStartOf({ anniversary }: Customer, { today, lastMonth }: Calendar): PlainDate {
  return addYears(anniversary === 'last-month' ? addDays(lastMonth, 2) : addDays(today, anniversary), -2);
}

function* eventsOf(customer: Customer, calendar: Calendar): Generator<EventInput> {
  const { accountId, name, address, terms, circuits, joinsEvery, leavesEvery } = customer;
  const { today, firstDay } = calendar;
  const atFirst = { accountId, effectiveOn: firstDay };
  const termStart = termStartOf(customer, calendar);
  const planId = terms && `${terms.plan}-${yearOf(termStart)}`;
  const ban = `503 555-01${10 + 7 * CUSTOMERS.indexOf(customer)} 204`;
  yield { id: 'customer', type: 'account.described', ...atFirst, name, address, ban };
  yield { id: 'month-to-month-rates', type: 'rates.published', ...atFirst, rates: MONTH_TO_MONTH_RATES };
  if (terms && planId) yield { id: 'enrollment', type: 'plan.enrolled', ...atFirst, planId, termStart, ...terms };
  const added = (number: number, effectiveOn: PlainDate): Extract<EventInput, { type: 'circuit.added' }> => ({
    id: `N-${1000 + number}`,
    type: 'circuit.added',
    accountId,
    effectiveOn,
    circuitId: circuitIdOf(customer, number),
    // A DS3 plan takes the account's DS3s by itself.
    ...(planId && terms.plan !== 'ds3-tvp' && { planId }),
    ...designOf(customer, number),
  });
  for (let number = 0; number < circuits; number++) {
    yield { ...added(number, firstDay), establishedOn: addDays(termStart, -400 - 11 * number) };
  }
  for (let month = 1; month <= MONTHS_BILLED + 1; month++) {
    const day = addDays(addMonths(firstDay, month), (month * 7 + circuits) % 25);
    if (day > today) break;
    if (month % joinsEvery === 0) yield added(circuits + month, day);
    if (leavesEvery === undefined || month % leavesEvery !== 0) continue;
    const circuitId = circuitIdOf(customer, month);
    const noticeOn = addDays(day, -35);
    yield { id: `D-${2000 + month}`, type: 'circuit.disconnected', accountId, effectiveOn: day, circuitId, noticeOn };
  }
}

/** What makes last month worth a look: a late order, a mistyped one, work sent twice and a credit. */
function* surprises({ lastMonth }: Calendar): Generator<EventInput> {
  const circuit = (accountId: string, number: number): { accountId: string; circuitId: string } => ({
    accountId,
    circuitId: circuitIdOf(CUSTOMERS.find((customer) => customer.accountId === accountId) as Customer, number),
  });
  const late = addDays(addMonths(lastMonth, -1), 10);
  yield { id: 'D-late', type: 'circuit.disconnected', effectiveOn: late, ...circuit('bluewater', 40) };
  const { accountId, circuitId } = circuit('mesa-verde', 50);
  const mistyped = { accountId, circuitId: circuitId.replace('HCGS', 'HGCS') };
  yield { id: 'D-3117', type: 'circuit.disconnected', effectiveOn: addDays(lastMonth, 17), ...mistyped };
  for (const id of ['R-4410', 'R-4411']) {
    const effectiveOn = addDays(lastMonth, 11);
    yield { id, type: 'circuit.rearranged', effectiveOn, work: 'rollover', ...circuit('tidewell', 17) };
  }
  yield {
    id: 'outage-credit',
    type: 'adjustment.posted',
    effectiveOn: addDays(lastMonth, 19),
    ...circuit('alder-ridge', 60),
    amount: '-85.00',
    reason: 'outage',
    note: 'Out of service for two days after a cable cut',
  };
}

const parsed = (events: Iterable<EventInput>): BillingEvent[] =>
  Array.from(events, (event) => eventSchema.parse(event));

export function carrierHistory(today: PlainDate): CarrierHistory {
  const lastMonth = addMonths(firstOfMonth(today), -1);
  const calendar = { today, lastMonth, firstDay: addMonths(lastMonth, -MONTHS_BILLED) };
  const carrier = { id: 'carrier', accountId: EVERY_ACCOUNT, effectiveOn: calendar.firstDay, ...CARRIER };
  return {
    onTime: parsed([
      { type: 'account.described', ...carrier },
      ...CUSTOMERS.flatMap((customer) => [...eventsOf(customer, calendar)]),
    ]),
    closedThrough: addDays(lastMonth, -1),
    afterClose: parsed(surprises(calendar)),
  };
}
