import { Writable } from 'node:stream';
import { parse } from 'csv-parse/sync';
import type { Entry } from '#contract';
import { inBatches, writeEntries, type EntryFormat } from './write-entries.js';

const charge: Entry = {
  id: 'a:1',
  accountId: 'a',
  sequence: 1,
  date: '2023-01-31',
  period: '2023-01',
  planId: null,
  circuitId: '=1+1',
  eventId: 'say "é" \\',
  reverses: null,
  replaces: null,
  kind: 'monthly-charge',
  amount: '1200.50',
  clause: '5.7.18',
  working: 'one, two',
  details: { days: 30 },
  readings: ['arrears'],
};
const reversal: Entry = {
  ...charge,
  id: 'a:2',
  sequence: 2,
  circuitId: 'c\u001b[2J',
  reverses: 'a:1',
  amount: '-1200.50',
};

async function written(entries: Entry[], format: EntryFormat) {
  let text = '';
  const output = new Writable({ write: (chunk, _encoding, done) => ((text += chunk), done()) });
  await writeEntries(inBatches(entries, 2), output, { format });
  return text;
}

test('NDJSON is what JSON.stringify gives, also where entries share details but not amounts', async () => {
  const entries = [charge, charge, reversal];
  expect(await written(entries, 'ndjson')).toBe(entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
});

test('NDJSON follows entries from plan to plan, day to day and account to account, with any sequence', async () => {
  const entries = [9, 10, 99, 100, 1_000, 2 ** 31, 10 ** 15 - 1, 10 ** 15].map((sequence, at) => ({
    ...charge,
    sequence,
    planId: at % 2 === 0 ? null : 'p',
    date: at < 4 ? '2023-01-30' : '2023-01-31',
    accountId: at < 6 ? 'a' : 'b',
  }));
  expect(await written(entries, 'ndjson')).toBe(entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
});

test('NDJSON keeps every kind of character, in any field and past its first buffer', async () => {
  const entries = ['"', '\\', '\x7f', 'é', '\u2028', '😀', '\ud800', '€'.repeat(50_000)].flatMap((text) =>
    ['id', 'accountId', 'planId', 'circuitId', 'eventId', 'working'].map((field) => ({
      ...charge,
      [field]: `a${text}`,
    })),
  );
  expect(await written(entries, 'ndjson')).toBe(entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
});

test('CSV keeps text as text and negative amounts as numbers', async () => {
  const [first, second] = parse(await written([charge, reversal], 'csv'), { columns: true }) as any[];
  expect(first).toMatchObject({ circuitId: "'=1+1", eventId: charge.eventId, planId: '', details: '{"days":30}' });
  expect(second.amount).toBe('-1200.50');
});

test('a table aligns amounts, totals them and passes no control character', async () => {
  expect((await written([charge, reversal, charge], 'table')).split('\n')).toEqual([
    'account  date        kind            plan  circuit        amount  clause  working',
    'a        2023-01-31  monthly-charge        =1+1         1,200.50  5.7.18  one, two',
    'a        2023-01-31  monthly-charge        c\\u001b[2J  -1,200.50  5.7.18  one, two',
    'a        2023-01-31  monthly-charge        =1+1         1,200.50  5.7.18  one, two',
    'total                                                   1,200.50',
    '',
  ]);
});

test('a failed write other than a closed pipe is an error', async () => {
  const full = new Writable({ write: (_chunk, _encoding, done) => done(new Error('disk full')) });
  await expect(writeEntries([[charge]], full, { format: 'ndjson' })).rejects.toThrow('disk full');
});
