import { GetWorkList } from '#billing';
import { Database, DatabaseUnavailable } from '#store';
import { freshDatabase, queryOnce } from '../support/index.js';
import { added, openBooks, rate, type Books } from './settling-harness.js';

// The limit is long enough that no ordinary statement reaches it on a busy machine.
const LIMIT_MS = 5_000;

/** Creates three accounts that have never been closed, and opens the books on connections that have `setting`. */
async function threeAccounts(setting: string, prepare?: string): Promise<Books> {
  const setUp = await openBooks();
  await setUp.send([
    rate('r', '2015-01-01', '90.00', '*'),
    ...['a', 'b', 'c'].map((id) => added('1', '2015-01-01', id)),
  ]);
  await setUp.stop();
  if (prepare) await queryOnce(setUp.url, prepare);
  return openBooks(`${setUp.url}?options=${encodeURIComponent(`-c ${setting}`)}`);
}

const onEntriesOfB = (statement: string) => `
  CREATE FUNCTION hinder() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${statement}; RETURN NEW; END $$;
  CREATE TRIGGER hinder BEFORE INSERT ON ledger FOR EACH ROW WHEN (NEW.account_id = 'b') EXECUTE FUNCTION hinder()`;

const failureOfB = (cause: string) => ({
  accounts: 2,
  total: '180.00',
  failed: [{ accountId: 'b', error: expect.stringContaining(cause) }],
});

test.concurrent.each([
  [`statement_timeout=${LIMIT_MS}`, 'statement timeout', 'PERFORM pg_sleep(600)'],
  [`transaction_timeout=${LIMIT_MS}`, 'transaction timeout', 'PERFORM pg_sleep(600)'],
  [`lock_timeout=${LIMIT_MS}`, 'lock timeout', 'PERFORM pg_advisory_xact_lock(1)'],
  ['temp_file_limit=0', 'temp_file_limit', 'PERFORM count(*) FROM generate_series(1, 1000000)'],
])('an account that meets %s is set aside, and the others settle', async (setting, cause, hindrance) => {
  const books = await threeAccounts(setting, onEntriesOfB(hindrance));
  const release = await books.hold('SET transaction_timeout = 0; SELECT pg_advisory_xact_lock(1)');
  try {
    expect(await books.close('2015-01-31')).toMatchObject(failureOfB(cause));
    const { failures } = await books.queries.execute(new GetWorkList({}));
    expect(failures.items).toMatchObject([{ accountId: 'b', message: expect.stringContaining(cause) }]);
    await queryOnce(books.url, 'DROP TRIGGER hinder ON ledger');
    expect(await books.close('2015-01-31')).toMatchObject({ accounts: 1, total: '90.00', failed: [] });
  } finally {
    await release();
    await books.stop();
  }
});

test.concurrent('a close names an account that another holds for longer than it may wait', async () => {
  const books = await threeAccounts(`lock_timeout=${LIMIT_MS}`);
  const release = await books.hold("UPDATE ledger_heads SET circuits = 0 WHERE account_id = 'b'");
  try {
    expect(await books.close('2015-01-31')).toMatchObject(failureOfB('lock timeout'));
  } finally {
    await release();
    await books.stop();
  }
});

test.concurrent('a transaction that is ended for idling, as in a long fold, fails with that cause', async () => {
  let ended!: () => void;
  const hasEnded = new Promise<void>((resolve) => (ended = resolve));
  const database = new Database(await freshDatabase(), () => ended());
  const failure = await database
    .transaction(async (session) => {
      await session.rows('SET idle_in_transaction_session_timeout = 50');
      await hasEnded;
    })
    .catch((error) => error);
  await database.close();
  expect(failure).toBeInstanceOf(DatabaseUnavailable);
  expect(failure.message).toMatch(/^PostgreSQL stopped the work.*idle-in-transaction timeout/);
});
