import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { ListInvoices, ReadInvoice, RebuildAccounts } from '#billing';
import { INVOICE_FORMATS, writeInvoice, type InvoiceFormat } from '#files';
import { sumAmounts } from '#money';
import { appendClose, Database } from '#store';
import { pdfPages, workbookSheets, zippedFiles } from '../support/read-documents.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, runCommand, startService } from '../support/termledger.js';
import { added, disconnected, openBooks, rate, voided, type Books } from './settling-harness.js';

let books: Books;
beforeEach(async () => {
  books = await openBooks();
});
afterEach(() => books.stop());

const file = async (period: string, format: InvoiceFormat, accountId = 'a') =>
  buffer(writeInvoice(await books.queries.execute(new ReadInvoice({ accountId, period })), format));
const json = async (period: string, accountId = 'a') => JSON.parse(String(await file(period, 'json', accountId)));
const files = (period: string, accountId = 'a') =>
  Promise.all(INVOICE_FORMATS.map(async (format) => (await file(period, format, accountId)).toString('base64')));
const figures = ({ lines }) => lines.map(({ section, circuitId, amount }) => [section, circuitId, amount]);

const described = (id: string, accountId: string, name: string, more = {}) => ({
  id,
  type: 'account.described',
  accountId,
  effectiveOn: '2015-01-01',
  name,
  ...more,
});
const credit = (effectiveOn: string, amount: string, note = 'Outage') => ({
  id: 'credit',
  type: 'adjustment.posted',
  accountId: 'a',
  effectiveOn,
  amount,
  reason: 'outage',
  note,
});
const { enrolled, oregon, washington } = sampleEvents('a');
const parties = [
  described('us', '*', 'Cascade Telephone', { address: ['1 Main St'] }),
  described('them', 'a', 'Łódź Телеком', { address: ['ul. Żółta 5'], ban: '007', paymentDays: 45 }),
];
// Half a month of $178.45 is $89.23, so January is 181.58 + 89.23 + 450.00 - 20.00.
const january = [...parties, enrolled, oregon, washington, credit('2023-01-20', '-20.00')];

test('every format has the parties, the sections and the total of the ledger', async () => {
  await books.send(january);
  await books.close('2023-01-31');

  const invoice = await json('2023-01');
  expect(invoice).toMatchObject({
    number: '202301-a',
    status: 'final',
    total: '700.81',
    dueOn: '2023-03-17',
    notes: [],
  });
  expect(figures(invoice)).toEqual([
    ['recurring', 'or', '181.58'],
    ['recurring', 'wa', '89.23'],
    ['one-off', 'wa', '450.00'],
    ['adjustments', null, '-20.00'],
  ]);
  expect(sumAmounts((await books.ledger('a')).map(({ amount }) => amount))).toBe('700.81');

  const [first, details] = pdfPages(await file('2023-01', 'pdf'));
  for (const text of ['Cascade Telephone', 'Łódź Телеком', 'ul. Żółta 5', 'March 17, 2023', 'Total due $700.81'])
    expect(first).toContain(text);
  expect(details).toContain('DS1 Term Volume Plan (p) 270.81 or $181.58 x 1 SAL x 1 month 5.6.14(A) 181.58');
  expect(first + details).not.toMatch(/draft/i);

  const rows = parse<any>(await file('2023-01', 'csv'), { columns: true });
  expect(rows.map(({ amount }) => amount)).toEqual(['181.58', '89.23', '450.00', '-20.00']);
  const { Lines, Summary } = workbookSheets(await file('2023-01', 'xlsx'));
  const amount = Lines[0].findIndex(([heading]) => heading === 'amount');
  expect(Lines.slice(1).map((row) => row[amount])).toEqual([181.58, 89.23, 450, -20].map((value) => [value, 'n']));
  expect([Summary.at(-1)[1], Summary.flat()]).toEqual([[700.81, 'n'], expect.arrayContaining([['007', 's']])]);
});

test('a penalty has its clause and working', async () => {
  const cancelled = { id: 'end', type: 'plan.cancelled', accountId: 'a', effectiveOn: '2023-02-01', planId: 'p' };
  await books.send([...january, cancelled]);
  await books.close('2023-02-28');
  const { amount, clause, working } = (await books.ledger('a')).find(({ kind }) => kind === 'termination-liability');
  expect((await json('2023-02')).lines).toMatchObject([{ section: 'penalties', amount, clause, working }]);
  expect(pdfPages(await file('2023-02', 'pdf'))[1]).toContain(`Termination liability ${clause}`);
});

test('a final invoice keeps its bytes, whatever happens afterwards', async () => {
  await books.send(january);
  await books.close('2023-01-31');
  await books.send([{ ...washington, id: 'late', circuitId: 'late' }]);
  await books.close('2023-02-28');
  const both = async () => [await files('2023-01'), await files('2023-02')];
  const before = await both();

  for (const events of [
    [
      described('z', 'a', 'Renamed', { paymentDays: 1 }),
      described('z', '*', 'Merged'),
      voided('them'),
      voided('us', '*'),
    ],
    [{ id: 'longer', type: 'term.increased', accountId: 'a', effectiveOn: '2023-01-20', planId: 'p', termYears: 8 }],
    [voided('late'), voided('credit')],
    [voided(enrolled.id), rate('r', '2015-01-01', '90.00')],
  ]) {
    await books.send(events);
    await books.settle();
    expect(await both()).toEqual(before);
  }
  await books.close('2023-04-30');
  await books.commands.execute(new RebuildAccounts());
  expect(await both()).toEqual(before);
  expect((await json('2023-03')).customer.name).toBe('Renamed');
});

test('an account that arrives after a close has an empty final invoice, which stays so', async () => {
  await books.close('2015-01-31');
  await books.send([...parties, rate('r', '2015-01-01', '90.00'), added('1', '2015-01-01')]);
  const before = await files('2015-01');
  await books.close('2015-02-28');
  expect(await files('2015-01')).toEqual(before);
  expect(await json('2015-01')).toMatchObject({ status: 'final', total: '0.00', lines: [] });
  expect((await json('2015-02')).total).toBe('180.00');
});

test('a draft shows what a close would add, and stays a draft until that is posted', async () => {
  await books.send(january);
  expect(await json('2023-01')).toMatchObject({ status: 'draft', total: '700.81', expected: '700.81' });
  expect(await json('2023-02')).toMatchObject({
    total: '360.03',
    sections: [{ plans: [{ title: 'DS1 Term Volume Plan (p)' }] }],
  });

  await books.close('2023-01-30');
  await books.app
    .get(Database)
    .transaction((session) => appendClose(session, { accountId: '*', through: '2023-01-31', sender: 'test' }));
  const draft = await json('2023-01');
  expect(draft).toMatchObject({ status: 'draft', total: '700.81', expected: '270.81' });
  const pages = pdfPages(await file('2023-01', 'pdf'));
  expect(pages[0]).toContain('It holds $430.00 already posted, and $270.81 that a close');
  expect(pages.filter((page) => !page.includes('Draft invoice'))).toEqual([]);

  await books.settle();
  const final = await json('2023-01');
  expect([final.status, figures(final)]).toEqual(['final', figures(draft)]);
});

test('corrections have their dates and cause, and a negative total is a credit note', async () => {
  await books.send([rate('r', '2015-01-01', '90.00'), added('1', '2015-01-01'), added('2', '2015-03-01')]);
  await books.close('2015-03-31');
  await books.send([disconnected('1', '2015-02-11'), voided('add-2')]);
  const draft = await json('2015-04');
  await books.close('2015-04-30');

  const disconnect = 'Circuit disconnected as of 2015-02-11 (drop-1)';
  for (const invoice of [draft, await json('2015-04')]) {
    expect(invoice).toMatchObject({ type: 'credit-note', total: '-240.00' });
    expect(invoice.lines.map(({ date, amount, cause }) => [date, amount, cause])).toEqual([
      ['2015-02-28', '-90.00', disconnect],
      ['2015-02-28', '30.00', disconnect],
      ['2015-03-31', '-90.00', disconnect],
      ['2015-03-31', '-90.00', 'Withdrawn: Circuit added as of 2015-03-01 (add-2)'],
    ]);
  }
  expect(pdfPages(await file('2015-04', 'pdf'))[0]).toMatch(/Credit note.*CREDIT TO YOUR ACCOUNT.*\$240\.00/);
});

test('a charge with no rate is stated, and billed later as a correction', async () => {
  await books.send([{ ...added('1', '2015-01-01'), establishedOn: '2010-01-01' }]);
  const draft = await json('2015-01');
  await books.close('2015-01-31');
  for (const invoice of [draft, await json('2015-01')])
    expect(invoice).toMatchObject({
      total: '0.00',
      unratedCount: 1,
      lines: [],
      unrated: [{ circuitId: '1', amount: null }],
    });
  expect(pdfPages(await file('2015-01', 'pdf'))[0]).toContain('leaves out 1 charge that has no rate yet');

  await books.send([rate('r', '2015-01-01', '90.00')]);
  await books.close('2015-02-28');
  expect(await json('2015-02')).toMatchObject({
    total: '180.00',
    unratedCount: 0,
    unrated: [],
    lines: [{ section: 'recurring' }, { section: 'corrections', cause: 'Rates changed as of 2015-01-01 (r)' }],
  });
});

test('a charge that is reversed in its own period is marked', async () => {
  await books.send(january);
  await books.close('2023-01-25');
  await books.send([voided('credit')]);
  const { lines } = await json('2023-01');
  expect(lines.slice(-2).map(({ description, amount }) => [description, amount])).toEqual([
    ['Credit, reversed on this invoice', '-20.00'],
    ['Reversal: Credit', '20.00'],
  ]);
});

test('a long invoice lists each circuit once, and the longest texts lose nothing', async () => {
  const ids = Array.from({ length: 1_100 }, (_, nth) => `ckt-${String(nth).padStart(4, '0')}`);
  const long = { address: Array(20).fill('Ж'.repeat(200)) };
  await books.send([
    described('us', '*', 'Ж'.repeat(200), long),
    described('them', 'a', 'Ж'.repeat(200), long),
    rate('r', '2015-01-01', '90.00'),
    credit('2015-01-05', '-1.00', 'Ж'.repeat(2_000)),
    ...ids.map((id) => added(id, '2015-01-01')),
  ]);
  await books.close('2015-01-31');
  const text = pdfPages(await file('2015-01', 'pdf')).join('');
  expect(text.match(/ckt-\d+/g)).toEqual(ids);
  expect([text.match(/Ж/g).length, text.includes('Total due $98,999.00')]).toEqual([2 * 21 * 200 + 2_000, true]);
});

test('the command and the routes give the same files, in any time zone, and under safe names', async () => {
  const accounts = ['../Ł "x"', '=1+1', 'A', 'a'];
  await books.send([
    rate('r', '2015-01-01', '90.00', '*'),
    described('idle', 'Idle', 'Nothing to bill'),
    ...parties,
    ...accounts.map((accountId) => added('=A1', '2015-01-01', accountId)),
  ]);
  await books.close('2015-01-31');
  const first = await books.queries.execute(new ListInvoices({ period: '2015-01', limit: 3 }));
  expect(first.invoices.map(({ accountId }) => accountId)).toEqual(accounts.slice(0, 3));
  expect(String(await file('2015-01', 'csv', '=1+1'))).not.toMatch(/(^|,)"?=/m);

  const folder = mkdtempSync(join(tmpdir(), 'termledger-invoices-'));
  const service = await startService({ DATABASE_URL: books.url, TZ: 'Pacific/Kiritimati' }, ['serve', '--role', 'api']);
  const get = async (path: string) => {
    const response = await fetch(service.url + path, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
    return Buffer.from(await response.arrayBuffer());
  };
  const run = (line: string) =>
    runCommand(['invoice', '--period', '2015-01', ...line.split(' ')], { DATABASE_URL: books.url, TZ: 'America/Adak' });
  try {
    for (const format of INVOICE_FORMATS)
      expect(await get(`/v1/accounts/a/invoice?period=2015-01&format=${format}`)).toEqual(
        await file('2015-01', format),
      );
    expect((await service.request('/v1/invoices?period=2015-01&after=A')).body).toMatchObject({
      invoices: [
        {
          accountId: 'a',
          name: 'Łódź Телеком',
          number: '201501-a',
          status: 'final',
          total: '90.00',
          dueOn: '2015-03-17',
        },
      ],
      next: 'a',
    });
    expect((await service.request('/v1/accounts/nobody/invoice?period=2015-01')).status).toBe(404);

    expect((await run(`--all --out ${folder}`)).status).toBe(0);
    const names = readdirSync(folder);
    expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(4);
    expect(zippedFiles(await get('/v1/invoices?period=2015-01&format=zip'))).toEqual(
      Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'base64')])),
    );
    await run(`--account a --out ${folder}/a.xlsx`);
    expect(readFileSync(`${folder}/a.xlsx`)).toEqual(await file('2015-01', 'xlsx'));
    expect(await run(`--account a --out ${folder}/no/a.pdf`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`cannot write ${folder}/no/a.pdf`),
    });
  } finally {
    await service.stop();
    rmSync(folder, { recursive: true });
  }
});
