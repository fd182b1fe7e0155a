import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Clock, GetLetter, ListLetters, ProjectFindings } from '#billing';
import { letterSchema } from '#documents';
import { toolPath } from '../../.scripts/tools.mjs';
import { ADMIN_KEY, startService, type RunningService } from '../support/termledger.js';
import { added, openBooks, voided, type Books } from './settling-harness.js';

const [START, REVIEW] = ['2020-01-01', '2021-01-01'];
let books: Books;
let service: RunningService;
let today = '2020-12-31';

const ofPlan = (accountId: string, type: string, effectiveOn: string, fields = {}) => ({
  id: type,
  type,
  accountId,
  effectiveOn,
  planId: 'p',
  ...fields,
});
const described = (accountId: string, name: string, address: string[]) => ({
  id: name,
  type: 'account.described',
  accountId,
  effectiveOn: START,
  name,
  address,
});
const SAL = { element: 'sal', state: 'OR', cdl: 'secondary' };

function account(id: string, plan: object, quantities: number[], element: object = SAL, service = 'ds1') {
  return [
    ofPlan(id, 'plan.enrolled', START, { plan: 'ds1-tvp', termYears: 3, ...plan }),
    ...quantities.map((quantity, at) => ({
      ...added(`c${at}`, START, id),
      service,
      planId: 'p',
      establishedOn: '2015-01-01',
      elements: [{ ...element, quantity }],
    })),
  ];
}

const list = async (period = '2021-01') => (await books.queries.execute(new ListLetters({ period }))).letters;
const due = async () =>
  (await list()).filter(({ isDue }) => isDue).map(({ accountId, subject }) => `${accountId} ${subject.split(' ')[0]}`);
const entryOf = async (accountId: string, kind = 'annual-review') =>
  (await books.ledger(accountId)).find((entry) => entry.kind === kind && entry.date === REVIEW)!.id;
const letterOf = async (accountId: string, kind?: string) =>
  books.queries.execute(new GetLetter(await entryOf(accountId, kind)));
const prices = ({ choices }) =>
  choices.map(({ action, termYears, commitment, oneOff, monthly }) => [action, termYears, commitment, oneOff, monthly]);
const textOf = (pdf: Buffer) =>
  execFileSync(toolPath('pdftotext'), ['-layout', '-', '-'], { input: pdf, encoding: 'utf8' }).replace(/\s+/g, ' ');

const get = (path: string, key = ADMIN_KEY) =>
  fetch(service.url + path, { headers: { authorization: `Bearer ${key}` } });

async function pdfOf({ entryId, accountId, about }) {
  const pdf = Buffer.from(await (await get(`/v1/entries/${entryId}/letter`)).arrayBuffer());
  if (process.env.SCREENSHOTS) writeFileSync(join(process.env.SCREENSHOTS, `letter-${accountId}-${about}.pdf`), pdf);
  return pdf;
}

async function project() {
  for (let read = 0; ;) {
    const { accounts, hasMore } = await books.commands.execute(new ProjectFindings());
    read += accounts;
    if (!hasMore) return read;
  }
}

beforeAll(async () => {
  jest.spyOn(Clock.prototype, 'today').mockImplementation(() => today);
  books = await openBooks();
  const monthly = (plan: string, amount: string, keys = {}) => ({
    plan,
    service: 'ds1',
    element: 'sal',
    monthly: amount,
    ...keys,
  });
  const rates = [
    monthly('month-to-month', '200'),
    ...Object.entries({ 1: '120', 2: '110', 3: '100', 5: '90' }).map(([years, amount]) =>
      monthly('ds1-tvp', amount, { termYears: Number(years) }),
    ),
    monthly('ds1-ettvp', '50'),
    monthly('ds1-tpp', '80', { element: 'circuit-termination' }),
    monthly('ds3-tvp', '1000', { service: 'ds3' }),
  ];
  await books.send([
    { id: 'rates', type: 'rates.published', accountId: '*', effectiveOn: '2019-01-01', rates },
    described('*', 'Cascade Telephone', ['1 Main Street', 'Portland, OR 97201']),
    described('short', 'Łódź Связь <b>', ['ul. Żółta 3']),
    ...account('short', { commitment: 10 }, [8]),
    ...account('over', { commitment: 2 }, [2, 1]),
    ...account('expired', { termYears: 1, commitment: 2 }, [2]),
    ...account('renewed', { termYears: 1, commitment: 2 }, [2]),
    ofPlan('renewed', 'plan.renewed', REVIEW, { termYears: 2 }),
    ...account('ettvp', { plan: 'ds1-ettvp', termYears: 10, termStart: '2011-01-01', commitment: 4000 }, [4000]),
    ...account('tpp', { plan: 'ds1-tpp', commitment: 100, states: ['CA'] }, [90], {
      element: 'circuit-termination',
      state: 'CA',
    }),
    ...account(
      'ds3',
      { plan: 'ds3-tvp', commitment: 25 },
      [24],
      { element: 'sal', cdl: 'secondary', electronics: true },
      'ds3',
    ),
  ]);
  await books.close('2020-11-30');
  service = await startService({ DATABASE_URL: books.url }, ['serve', '--role', 'api']);
});
afterAll(() => Promise.all([service.stop(), books.stop()]));

test('only the close that reaches an anniversary has the quiet accounts checked again', async () => {
  const stored = async () => (await books.sql("SELECT FROM findings WHERE code = 'letter-due'")).length;
  await project();
  today = '2021-02-03';
  await books.close('2020-12-31');
  await project();
  expect(await books.sql("SELECT moment, stale_at_close FROM finding_checks WHERE account_id = 'over'")).toEqual([
    { moment: null, stale_at_close: REVIEW },
  ]);
  expect(await stored()).toBe(0);
  await books.close('2021-01-31');
  await project();
  expect(await stored()).toBe(7);
  expect(await due()).toEqual([
    'ettvp Annual',
    'ettvp Expiry',
    'expired Annual',
    'expired Expiry',
    'over Annual',
    'short Annual',
    'tpp Annual',
  ]);
});

test('a shortfall: the count, the penalty, each choice and the deadline', async () => {
  const letter = letterSchema.parse(await letterOf('short'));
  // 5.6.14(I): 100 x (10 - 8) x 4 months. (E): the commitment becomes 8. (O): leaving costs 10% of 800 x 24 months.
  expect(letter).toMatchObject({
    review: { verdict: 'shortfall', counted: 8, minimum: 10 },
    charges: [{ amount: '800.00' }],
    deadline: '2021-01-31',
  });
  expect(prices(letter)).toEqual([
    ['none', 3, 8, '0.00', '800.00'],
    ['lower', 3, 7, '400.00', '800.00'],
    ['cancel', null, null, '1920.00', '1600.00'],
  ]);
  const text = textOf(await pdfOf(letter));
  for (const words of [
    'Cascade Telephone',
    'Łódź Связь <b>',
    'We counted 8 special access lines against a commitment of 10',
    'End the plan $1,920.00 $1,600.00',
    'January 31, 2021',
  ])
    expect(text).toContain(words);
});

test('an excess: silence raises the commitment, unless the excess goes month-to-month', async () => {
  const letter = await letterOf('over');
  expect(textOf(await pdfOf(letter))).toMatch(/1 more than your commitment covers.*The price supposes c1\./);
  expect(prices(letter)).toEqual([
    ['none', 3, 3, '0.00', '300.00'],
    ['raise', 3, 3, '0.00', '300.00'],
    ['move-off', 3, 2, '0.00', '400.00'],
    ['cancel', null, null, '720.00', '600.00'],
  ]);
});

test('an expiry: every term that the plan may take, within 60 days', async () => {
  const letter = await letterOf('expired', 'notice');
  expect(prices(letter)).toEqual([
    ['none', 1, 2, '0.00', '240.00'],
    ['renew', 1, 2, '0.00', '240.00'],
    ['renew', 2, 2, '0.00', '220.00'],
    ['renew', 3, 2, '0.00', '200.00'],
    ['renew', 5, 2, '0.00', '180.00'],
    ['cancel', null, null, '0.00', '400.00'],
  ]);
  expect(textOf(await pdfOf(letter))).toMatch(/Notice of expiry.*Renew for 5 years \$0.00 \$180.00.*by March 2, 2021/);
  expect(textOf(await pdfOf(await letterOf('expired')))).toContain('the last review of the term');
  expect(textOf(await pdfOf(await letterOf('ettvp', 'notice')))).toContain('Extend the plan');
  expect(prices(await letterOf('ettvp', 'notice'))).toContainEqual(['extend', 10, 4000, '0.00', '200000.00']);
});

test('a TPP may keep its commitment after a shortfall, and a missing rate is never shown as a price', async () => {
  const letter = await letterOf('tpp');
  expect(prices(letter).slice(0, 3)).toEqual([
    ['none', 3, 90, '0.00', '7200.00'],
    ['keep', 3, 100, '0.00', '7200.00'],
    ['lower', 3, 90, '0.00', '7200.00'],
  ]);
  expect(letter.choices.at(-1)).toMatchObject({ action: 'cancel', monthly: null });
  expect(textOf(await pdfOf(letter))).toContain('On request');
});

test('a DS3 review has a letter, which the tariff does not ask for', async () => {
  const letter = await letterOf('ds3');
  expect(letter).toMatchObject({ isRequired: false, deadline: '2021-01-31' });
  expect(textOf(await pdfOf(letter))).toContain('an average of 24');
  // 5.6.19(G)(4): 20% of 1,000 x 24 months x 1 SAL.
  expect(prices(letter)).toContainEqual(['lower', 3, 24, '4800.00', '24000.00']);
});

test('an entry with no letter says why', async () => {
  await expect(letterOf('renewed', 'notice')).rejects.toThrow('the customer answered');
  await expect(letterOf('short', 'shortfall-penalty')).rejects.toThrow('of kind shortfall-penalty');
  for (const id of ['short:9999', 'short', 'a\0:1'])
    await expect(books.queries.execute(new GetLetter(id))).rejects.toThrow('There is no entry');
});

test('a letter stops being due with its receipt, an answer or a clearing, and stays the same', async () => {
  const before = await pdfOf(await letterOf('short'));
  const { findingId } = (await list()).find(({ accountId }) => accountId === 'ettvp')!;
  await books.send([
    ofPlan('short', 'notice.received', REVIEW, { receivedOn: '2021-02-02' }),
    described('short', 'Renamed', []),
    ofPlan('expired', 'plan.renewed', '2021-02-02', { termYears: 2 }),
    // The term is not offered, so this is no answer.
    ofPlan('tpp', 'plan.renewed', '2021-02-02', { termYears: 9 }),
    { id: 'sent', type: 'finding.cleared', accountId: 'ettvp', findingId, note: 'Posted' },
  ]);
  await books.close('2021-02-02');
  expect(await due()).toEqual(['ettvp Expiry', 'over Annual', 'tpp Annual']);
  expect((await pdfOf(await letterOf('short'))).equals(before)).toBe(true);
});

test('a review that is corrected has a new letter', async () => {
  const old = await entryOf('over');
  await books.send([voided('add-c1', 'over')]);
  await books.close('2021-02-02');
  const [letter] = await list('2021-02');
  expect(letter).toMatchObject({
    accountId: 'over',
    date: REVIEW,
    subject: 'Annual review of plan p: commitment met',
    isDue: true,
  });
  await expect(books.queries.execute(new GetLetter(old))).rejects.toThrow(`replaced by ${letter!.entryId}`);
  expect((await books.queries.execute(new GetLetter(letter!.entryId))).review).toMatchObject({ counted: 2 });
});

test('no letter is due after 60 days', async () => {
  today = '2021-03-02';
  expect(await due()).toContain('tpp Annual');
  today = '2021-03-03';
  expect(await due()).toEqual([]);
});

test('the command and the route give the same bytes, and a limited key gets only its own', async () => {
  const [id, folder] = [await entryOf('short'), mkdtempSync(join(tmpdir(), 'letter-'))];
  try {
    const file = join(folder, 'letter.pdf');
    expect(await service.run(['letter', id, '--out', file])).toMatchObject({ status: 0, stderr: '' });
    const response = await get(`/v1/entries/${id}/letter`);
    expect(response.headers.get('content-type')).toBe('application/pdf');
    expect(Buffer.from(await response.arrayBuffer()).equals(readFileSync(file))).toBe(true);
    expect(await (await get(`/v1/entries/${id}/letter?format=json`)).json()).toEqual(await letterOf('short'));

    const key = (await service.run(['keys', 'create', 'own', '--role', 'finance', '--account', 'tpp'])).stdout.trim();
    expect(await (await get('/v1/letters?period=2021-01', key)).json()).toMatchObject({
      letters: [{ accountId: 'tpp', name: null }],
    });
    expect((await get(`/v1/entries/${id}/letter`, key)).status).toBe(403);
    expect((await get(`/v1/entries/${await entryOf('tpp')}/letter`, key)).status).toBe(200);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
