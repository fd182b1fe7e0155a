import type { RateInForce } from '#outlook';
import { RATE_KEY_NAMES } from '#rates';
import type { List } from './list.js';
import type { WorkbookCell } from './workbook.js';

const COLUMNS = [
  ...RATE_KEY_NAMES,
  'charge',
  'rate',
  'origin',
  'source',
  'table',
  'clause',
  'eventId',
  'since',
] as const;

function cellOf(rate: RateInForce, name: (typeof COLUMNS)[number]): WorkbookCell {
  const value = rate[name] ?? null;
  if (value === null) return null;
  if (name === 'since') return { date: String(value) };
  return name === 'rate' || typeof value === 'number' ? { number: String(value) } : String(value);
}

export const rateList = (rates: readonly RateInForce[]): List => ({
  name: 'Rates',
  headings: COLUMNS,
  batches: [rates.map((rate) => COLUMNS.map((name) => cellOf(rate, name)))],
});
