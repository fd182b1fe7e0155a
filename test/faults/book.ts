// This file generates what a run sends. It depends only on the seed, but how far a run gets depends on the machine.
import fc from 'fast-check';
import { addDays } from '#calendar';
import { accountEvents } from '../properties/accounts.js';
import { shuffled } from '../scenarios/scenario.js';

const ACCOUNTS_AT_A_TIME = 4;
const EVENTS_PER_DELIVERY = 2;
const REPEAT_EVERY = 6;
const DAYS_PER_CLOSE = 10;

/** No generated event is dated before this month. */
export const FIRST_PERIOD = '2014-01';

export type Transport = 'kafka' | 'http';

const draw = <Value>(arbitrary: fc.Arbitrary<Value>, seed: number): Value =>
  fc.sample(arbitrary, { seed, numRuns: 1 })[0];

/**
 * Yields, without end, one transport's half of every account's events. They come in any order, so many are late and a
 * void may precede its target. Some come twice, over either transport.
 */
export function* deliveries(
  seed: number,
  over: Transport,
  isTaken: (event: unknown) => boolean,
): Generator<any[], never> {
  for (let opened = 0; ; opened += ACCOUNTS_AT_A_TIME) {
    const numbers = Array.from({ length: ACCOUNTS_AT_A_TIME }, (_, at) => opened + at);
    const events = numbers
      .flatMap((number) => draw(accountEvents(`account-${number}`), seed + number).events)
      .filter(isTaken);
    const repeats = events.filter((_, at) => at % REPEAT_EVERY === 0);
    const half = shuffled([...events, ...repeats], seed + opened).filter((_, at) => at % 2 === Number(over === 'http'));
    while (half.length > 0) yield half.splice(0, EVENTS_PER_DELIVERY);
  }
}

/**
 * Yields closing dates without end. The generated accounts are busy from 2015 to 2019. The last date repeats, because
 * no close may be later than today.
 */
export function* closingDates(): Generator<string, never> {
  for (let date = '2015-06-30'; ; date = date < '2025-01-01' ? addDays(date, DAYS_PER_CLOSE) : date) yield date;
}
