// A book holds the events to send in each month, and what that month's close must post.
import assert from 'node:assert/strict';
import { validateEvent } from '#contract';
import { fromCents, toCents } from '#money';
import { bill } from '#plans';
import { toNdjson } from '../support/termledger.js';
import { endOf, ordersOf, type Account } from './accounts.js';

const EVENTS_PER_REQUEST = 10_000;

export const billOf = (events: unknown[], month: number) =>
  bill(
    events.map((event) => validateEvent(JSON.parse(JSON.stringify(event))).event ?? assert.fail(JSON.stringify(event))),
    endOf(month),
  );

class BookMonth {
  /** The month's events as NDJSON, one buffer for each request. */
  readonly requests: Buffer[] = [];
  events = 0;
  entries = 0;
  cents = 0n;
  private unsent: unknown[] = [];

  add(event: unknown) {
    this.events += 1;
    if (this.unsent.push(event) === EVENTS_PER_REQUEST) this.seal();
  }

  seal() {
    if (this.unsent.length > 0) this.requests.push(Buffer.from(toNdjson(this.unsent.splice(0))));
  }
}

export class Book {
  readonly accounts: Account[];
  private readonly months: BookMonth[];

  constructor(accounts: Iterable<Account>, months: number) {
    this.accounts = [...accounts];
    this.months = Array.from({ length: months }, () => new BookMonth());
    const byPeriod = new Map(this.months.map((month, at) => [endOf(at + 1).slice(0, 7), month]));
    for (const account of this.accounts) {
      const orders = ordersOf(account, months);
      orders.forEach((events, at) => events.forEach((event) => this.months[at].add(event)));
      for (const { kind, period, amount, working } of billOf(orders.flat(), months)) {
        if (kind === 'rejection' || kind === 'unrated') assert.fail(`${account.id} has an entry ${kind}: ${working}`);
        const month = byPeriod.get(period)!;
        month.entries += 1;
        month.cents += toCents(amount ?? '0.00');
      }
    }
    for (const month of this.months) month.seal();
  }

  month(number: number) {
    const { requests, events, entries, cents } = this.months[number - 1];
    return { requests, events, due: { entries, total: fromCents(cents) } };
  }
}
