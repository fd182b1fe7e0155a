import { readdirSync } from 'node:fs';
import { standingEntries } from '#contract';
import { sumAmounts } from '#money';
import { begin, perPlan, PLANS } from '../rules/every-plan-given.js';
import { cancel, disconnect, publish, toEvents, voidEvent } from '../rules/given.js';
import { ROOT, runCommand } from '../support/termledger.js';
import { figures, openBooks, type Books } from './settling-harness.js';

const START = '2015-01-01';
const total = (entries) => sumAmounts(entries.flatMap(({ amount }) => amount ?? []));
const ofCircuit = (ledger) => ledger.filter(({ kind, circuitId }) => kind === 'monthly-charge' && circuitId === 'c');

describe('corrections', () => {
  let books: Books;
  let accounts = 0;
  beforeAll(async () => void (books = await openBooks()));
  afterAll(() => books.stop());

  /** Returns a function that sends events to a new account, closes it, and returns its whole ledger. */
  function newAccount(through) {
    const accountId = `account-${++accounts}`;
    let sent = 0;
    return async (...events) => {
      await books.send(toEvents(events.flat().map((event) => ({ id: `event-${++sent}`, accountId, ...event }))));
      expect((await books.close(through, accountId)).failed).toEqual([]);
      return books.ledger(accountId);
    };
  }

  // These are three days of February. The last is $13.345 before rounding, and rounding its negative could give -13.34.
  test.each(perPlan('18.16', '12.00', '102.50', '17.50', '14.04', '13.35'))(
    '$name: a reversal is the exact negation of its entry',
    async (plan) => {
      const post = newAccount('2015-02-28');
      await post(begin(plan, '2015-02-28'));
      const [charge, ...later] = ofCircuit(await post(voidEvent('added')));
      expect(charge.amount).toBe(plan.expected);
      expect(later).toMatchObject([{ reverses: charge.id, date: charge.date, amount: `-${plan.expected}` }]);
    },
  );

  test.each(PLANS)('$name: no run of corrections credits more than was billed', async (plan) => {
    const post = newAccount('2015-01-31');
    const price = (monthly) => publish(START, { plan: plan.ratePlan, monthly });
    const steps = [
      [begin(plan, START), plan.rate],
      [price('100.01'), '100.01'],
      [disconnect('2015-01-16', 'c'), '50.01'],
      [price('0.00'), '0.00'],
      [voidEvent('added'), '0.00'],
    ];
    let ledger;
    for (const [events, owed] of steps) {
      ledger = await post(events);
      expect(total(ofCircuit(ledger))).toBe(owed);
    }
    const reversed = ledger.flatMap(({ reverses }) => reverses ?? []);
    expect(new Set(reversed).size).toBe(reversed.length);
    for (const { reverses, amount } of ledger.filter((entry) => entry.amount?.startsWith('-'))) {
      expect(`-${ledger.find(({ id }) => id === reverses).amount}`).toBe(amount);
    }
  });

  // Each plan is cancelled with 30 months left (the ETTVP with 90). The liabilities are, in order: 2 x $181.58 x (50% x
  // 6 + 10% x 24); 4,000 x $120 x (6 + 25% x 84); 20 x $1,025 x (6 + 15% x 24); 25 x $175 x (4 + 10% x 30); ($165.17 -
  // $140.39) x 6; 40 x $150 x 29.
  describe.each(perPlan('1961.06', '12960000.00', '196800.00', '30625.00', '148.68', '174000.00'))('$name', (plan) => {
    test.each(['enrolled', 'added', 'cancelled'])('bills once when "%s" is voided and sent again', async (id) => {
      const post = newAccount('2015-07-01');
      const events = [...begin(plan, START), cancel('2015-07-01', { id: 'cancelled', planId: plan.planId })];
      const before = await post(events);
      expect(figures(await post(voidEvent(id)))).not.toEqual(figures(before));
      const after = await post({ ...events.find((event) => event.id === id), id: 'again' });

      expect(total(after)).toBe(total(before));
      expect(ofCircuit(standingEntries(after)).map(({ amount }) => amount)).toEqual(Array(6).fill(plan.rate));
      expect(total(after.filter(({ kind }) => kind === 'termination-liability'))).toBe(plan.expected);
    });
  });
});

describe('clocks', () => {
  const files = readdirSync(`${ROOT}/examples`).flatMap((file) => (file.endsWith('.ndjson') ? `examples/${file}` : []));
  // Santiago is behind UTC and changes its clocks at midnight, Lord Howe shifts by half an hour, and Kiritimati is the
  // furthest ahead. The locales use other decimal marks, digits and calendars.
  const PLACES = [
    ['America/Santiago', 'de_DE.UTF-8'],
    ['Australia/Lord_Howe', 'ar_EG.UTF-8'],
    ['Pacific/Kiritimati', 'th_TH.UTF-8'],
  ];
  const billIn = (format, [TZ, locale]) =>
    runCommand(['bill', ...files, '--through', '2026-12-31', '--format', format], { TZ, LANG: locale, LC_ALL: locale });

  test('the examples cover every plan', () => {
    expect(files).toEqual(expect.arrayContaining(PLANS.map(({ name }) => `examples/${name}.ndjson`)));
  });

  test.each(['table', 'csv', 'ndjson'])('%s is byte-identical in any time zone and locale', async (format) => {
    const [utc, ...others] = await Promise.all([['UTC', 'C'], ...PLACES].map((place) => billIn(format, place)));
    expect(utc).toMatchObject({ status: 0, stdout: expect.stringContaining('2026-12-31') });
    for (const other of others) expect(other).toEqual(utc);
  });
});
