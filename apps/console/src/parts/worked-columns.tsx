import type { Entry } from '#contract';
import { KINDS } from '../words.js';
import { Amount } from './cells.js';
import type { Column } from './table.js';

type Worked = Pick<Entry, 'date' | 'kind' | 'planId' | 'circuitId' | 'clause' | 'working' | 'amount'>;

/** For entries that are not stored: they have no explanation to open, so each shows its working in place. */
export const WORKED_COLUMNS: readonly Column<Worked>[] = [
  ['Date', ({ date }) => date, 'date'],
  ['Kind', ({ kind }) => KINDS[kind], 'date'],
  ['Plan', ({ planId }) => planId],
  ['Circuit', ({ circuitId }) => circuitId],
  ['Clause', ({ clause }) => clause, 'date'],
  ['Working', ({ working }) => working, 'prose'],
  ['Amount', ({ amount }) => amount && <Amount value={amount} />, 'figure'],
];
