import { Decimal } from 'decimal.js';
import { FILED_ROWS } from '#rates';
import { add, billed, enroll, rearrange } from './given.js';

const AMOUNTS = ['monthly', 'perMile', 'nonrecurring', 'daily', 'dailyPerMile'];
const WORK = ['rollover', 'retermination'];

const printed = (row) => Object.fromEntries(AMOUNTS.filter((name) => name in row).map((name) => [name, row[name]]));
/** Both closed offers were still open in January 2003. A DS3 added after that bills at monthly-extension rates. */
const dayOf = (row, day) => `${row.plan === 'monthly-extension' ? 2015 : 2003}-01-${day}`;

function enrollment(row, on) {
  if (row.termYears === undefined) return [];
  const fields = row.plan === 'ds1-tpp' ? { commitment: 25, states: [row.state] } : { commitment: row.level };
  return enroll(on, row.plan, row.termYears, fields);
}

/** One new unit of the row's element, on the row's plan. */
function order(row, on, miles, fields?) {
  const { element, state, band, cdl, electronics, zone } = row;
  const unit = { element, state, band, cdl, electronics, zone, miles: 'perMile' in row ? miles : undefined };
  const planId = row.termYears === undefined ? undefined : 'p';
  return [enrollment(row, on), add(on, 'c', row.service, unit, { planId, ...fields })];
}

/** Sums the charges of one kind. It also checks that nothing was unrated, so that a zero is a real price. */
function charged(row, kind, through, events) {
  const ledger = billed(through, JSON.parse(JSON.stringify(events)));
  expect(ledger.of('unrated')).toEqual([]);
  expect(ledger.of('rejection')).toHaveLength(row.plan === 'monthly-extension' ? 1 : 0);
  return Decimal.sum(0, ...ledger.of(kind).map(({ amount }) => amount));
}

/** Separates the fixed amount from the amount per mile, by comparing the bills for one mile and for two. */
function recurring(row, fixed, perMile, costAt) {
  if (!(fixed in row)) return {};
  const oneMile = costAt(1);
  if (!(perMile in row)) return { [fixed]: oneMile.toFixed(2) };
  const step = costAt(2).minus(oneMile);
  return { [fixed]: oneMile.minus(step).toFixed(2), [perMile]: step.toFixed(2) };
}

function billedAmounts(row) {
  const [first, last] = [dayOf(row, '01'), dayOf(row, '31')];
  const once = (events) => ({ nonrecurring: charged(row, 'nonrecurring-charge', first, events).toFixed(2) });
  if (WORK.includes(row.element)) {
    const circuit = { ...row, element: 'channel-termination', zone: 1 };
    return once([order(circuit, first, 1, { establishedOn: '1999-01-01' }), rearrange(first, 'c', row.element)]);
  }
  const month = (miles) => charged(row, 'monthly-charge', last, order(row, first, miles));
  const day = (miles) => charged(row, 'daily-charge', last, order(row, last, miles, { billing: 'daily' }));
  return {
    ...once(order(row, first, 1)),
    ...recurring(row, 'monthly', 'perMile', month),
    ...recurring(row, 'daily', 'dailyPerMile', day),
  };
}

const ROWS_OF_PLAN = {
  'ds1-tvp': 1872,
  'ds1-ettvp': 520,
  'ds3-tvp': 60,
  'ds1-tpp': 28,
  opp: 196,
  'month-to-month': 80,
  'monthly-extension': 10,
};

/** Monthly extension has no installation charge of its own, so the month-to-month row's is due. */
function due(row) {
  if (row.plan !== 'monthly-extension') return printed(row);
  const isTwin = (other) => ['service', 'element', 'zone'].every((key) => other[key] === row[key]);
  const { nonrecurring } = FILED_ROWS.find((other) => other.plan === 'month-to-month' && isTwin(other));
  return { ...printed(row), nonrecurring };
}

test.each(Object.entries(ROWS_OF_PLAN))('%s: each of its %i filed rows bills every amount it prints', (plan, count) => {
  const rows = FILED_ROWS.filter((row) => row.plan === plan);
  expect(rows).toHaveLength(count);
  for (const row of rows) expect({ row, amounts: billedAmounts(row) }).toEqual({ row, amounts: due(row) });
});

test('no filed row or column of money is left out above', () => {
  expect(FILED_ROWS.filter(({ plan }) => !(plan in ROWS_OF_PLAN))).toEqual([]);
  const holdsMoney = ([, value]) => /^\d+\.\d\d$/.test(String(value));
  const columns = FILED_ROWS.flatMap((row) => Object.entries(row).filter(holdsMoney)).map(([name]) => name);
  expect(new Set(columns)).toEqual(new Set(AMOUNTS));
});
