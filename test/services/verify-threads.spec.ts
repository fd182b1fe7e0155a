// `verify` shares the accounts among threads, and must say the same whatever their number.
import { verifyBundle } from '#audit';
import { VerifyBooks } from '#billing';
import { bundleText, Database } from '#store';
import { eventually, queryOnce } from '../support/index.js';
import { runCommand } from '../support/termledger.js';
import { added, openBooks, rate, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

const ACCOUNTS = Array.from({ length: 210 }, (_, at) => `a${String(at).padStart(3, '0')}`);
let books: Books;

const verify = (threads: number) =>
  runCommand(['verify', '--format', 'json', '--threads', String(threads)], { DATABASE_URL: books.url });

beforeAll(async () => {
  books = await openBooks();
  await books.send([rate('r', '2015-01-01', '90.00', '*'), ...ACCOUNTS.map((id) => added('c', '2015-01-01', id))]);
  // A helper begins with the second largest account.
  await books.send([
    added('d', '2015-01-01', 'a100'),
    added('e', '2015-01-01', 'a100'),
    added('d', '2015-01-01', 'a150'),
  ]);
  await books.close('2015-03-31');
});
afterAll(() => books.stop());

/** The check has its view and its first two connections when `change` runs, and has started no thread yet. */
async function verifyAround(change: () => Promise<unknown>) {
  const release = await books.hold('LOCK ledger');
  const checked = verify(2);
  await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(2));
  await change().finally(release);
  const { status, stdout, stderr } = await checked;
  return { status, stderr, verdict: JSON.parse(stdout) };
}

test('every thread sees the books as they were when the check began', async () => {
  const verdict = await books.queries.execute(new VerifyBooks());
  const result = await verifyAround(() => books.send([added('late', '2015-06-01', 'a150')]));
  expect(result).toEqual({ status: 0, stderr: '', verdict });
});

test('a thread that gets no connection leaves its share to the others', async () => {
  const verdict = await books.queries.execute(new VerifyBooks());
  const allow = (isAllowed: boolean) =>
    queryOnce(
      process.env.TEST_DATABASE_URL!,
      `ALTER DATABASE ${new URL(books.url).pathname.slice(1)} ALLOW_CONNECTIONS ${isAllowed}`,
    );
  const result = await verifyAround(() => allow(false)).finally(() => allow(true));
  expect(result).toEqual({ status: 0, stderr: expect.stringContaining('could not help to verify'), verdict });
});

test('faults come in the order in which a check of the bundle gives them', async () => {
  await queryOnce(
    books.url,
    `SET session_replication_role = replica;
     UPDATE ledger SET working = 'forged' WHERE account_id IN ('a003', 'a100', 'a150', 'a205') AND sequence = 2;
     DELETE FROM event_heads WHERE account_id IN ('a000', 'a050', 'a190', 'a209');
     DELETE FROM events WHERE account_id = 'a050'`,
  );
  const verdict = await books.app
    .get(Database)
    .consistentRead((session) => verifyBundle(bundleText(session, {}), { where: 'the bundle' }));
  expect(verdict.faults.map(({ accountId }) => accountId).join(' ')).toBe('a000 a190 a050 a003 a100 a150 a209 a205');
  const { status, stdout, stderr } = await verify(3);
  expect([status, JSON.parse(stdout)]).toEqual([1, verdict]);
  expect(stderr).not.toContain('could not help');
});
