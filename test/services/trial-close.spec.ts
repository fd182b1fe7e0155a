import { spawn } from 'node:child_process';
import fc from 'fast-check';
import { CloseBooks, GetMovement, ListTrialEntries, ReadTotals, TryClose } from '#billing';
import { addDays, laterOf } from '#calendar';
import { sumAmounts } from '#money';
import { Database, inTurns } from '#store';
import { accountEvents, propertyRuns } from '../properties/accounts.js';
import { shuffled } from '../scenarios/scenario.js';
import { queryOnce } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { COMMAND, environmentWith, ROOT, startService, watch, type RunningService } from '../support/termledger.js';
import { added, disconnected, openBooks, rate } from './settling-harness.js';

const step = fc.record({
  size: fc.integer({ min: 1, max: 30 }),
  accountId: fc.constantFrom(undefined, undefined, 'a', 'b'),
  daysEarly: fc.noBias(fc.nat(500)),
  settlesFirst: fc.boolean(),
});

test('a trial equals the close that follows it, entry for entry, over histories with late events', async () => {
  const inputs = [
    accountEvents('a'),
    accountEvents('b'),
    fc.array(step, { minLength: 4, maxLength: 8 }),
    fc.nat(),
  ] as const;
  const property = fc.asyncProperty(...inputs, async (a, b, steps, seed) => {
    const events = shuffled([...a.events, ...b.events], seed);
    const books = await openBooks();
    try {
      let sent = 0;
      for (const { size, accountId, daysEarly, settlesFirst } of steps) {
        await books.send(events.slice(sent, (sent += size)));
        const through = addDays(laterOf(a.through, b.through), -daysEarly);
        const early = await books.queries.execute(new TryClose({ through, accountId }));
        if (settlesFirst) await books.settle();
        const trial = await books.queries.execute(new TryClose({ through, accountId }));
        const drafts = await books.queries.execute(new ListTrialEntries({ through, accountId, after: 0, limit: 1e6 }));
        const postedBefore = (await books.ledger()).length;
        // What a worker posts in between changes no period's total, so the earlier trial still holds.
        const closed = await books.commands.execute(
          new CloseBooks({ through, accountId, sender: 'test', expect: early.fingerprint }),
        );
        const { accounts, entries, total, rejections, unratedCircuits } = trial;
        expect(closed).toMatchObject({ accounts, entries, total, rejections, unratedCircuits, failed: [] });
        const posted = (await books.ledger())
          .slice(postedBefore)
          .map(({ sequence: _s, recordedAt: _r, hash: _h, ...entry }) => ({ ...entry, id: null }));
        expect(JSON.parse(JSON.stringify(drafts.entries))).toEqual(posted);
        const booked = await books.queries.execute(
          new ReadTotals({ from: trial.period, to: trial.period, accounts: accountId ? [accountId] : undefined }),
        );
        expect([trial.periodTotal, trial.rejected.count]).toEqual([booked.total, rejections]);
        for (const { change, reasons } of trial.movers)
          expect(sumAmounts(reasons.map((reason) => reason.change))).toBe(change);
      }
    } finally {
      await books.stop();
    }
  });
  await fc.assert(property, { ...propertyRuns(8), endOnFailure: true });
}, 300_000);

test('a trial of several batches equals the close, and names the accounts that cannot settle', async () => {
  const books = await openBooks();
  try {
    const ids = Array.from({ length: 505 }, (_, at) => `a${String(at).padStart(3, '0')}`);
    await books.send([rate('r', '2015-01-01', '90.00', '*'), ...ids.map((id) => added('c', '2015-01-01', id))]);
    await books.close('2015-01-31');
    await books.send([disconnected('c', '2015-01-11', 'a001'), added('d', '2015-02-01', 'a503')]);
    await books.sql('ALTER TABLE ledger DISABLE TRIGGER append_only');
    await books.sql("DELETE FROM ledger WHERE account_id = 'a502'");

    const trial = await books.queries.execute(new TryClose({ through: '2015-02-28' }));
    const { accounts, entries, total, failed, movers } = trial;
    expect(trial).toMatchObject({ accounts: 504, total: '45300.00', failed: [{ accountId: 'a502' }] });
    expect(await books.close('2015-02-28')).toMatchObject({ accounts, entries, total, failed });
    expect(movers).toEqual(
      await Promise.all(['a001', 'a503'].map((id) => books.queries.execute(new GetMovement(id, '2015-02')))),
    );
  } finally {
    await books.stop();
  }
});

test('tasks that share a transaction all fail with the error that ended it', async () => {
  const books = await openBooks();
  try {
    const outcomes = await books.app.get(Database).rehearsal((session) => {
      const shared = inTurns(session);
      return Promise.allSettled(['SELECT 1', 'SELECT 1 / 0', 'SELECT 2'].map((sql) => shared.rows(sql)));
    });
    const failure = { status: 'rejected', reason: { code: '22012' } };
    expect(outcomes).toMatchObject([{ status: 'fulfilled' }, failure, failure]);
  } finally {
    await books.stop();
  }
});

describe('over HTTP and in the shell', () => {
  let service: RunningService;
  const close = (body: object, query = '') => service.request(`/v1/closes${query}`, { through: '2015-03-31', ...body });
  const tables = () =>
    Promise.all(
      ['events', 'ledger', 'settlements', 'snapshots', 'ledger_heads'].map((table) =>
        queryOnce(service.settings.DATABASE_URL!, `TABLE ${table}`),
      ),
    );

  beforeAll(async () => {
    service = await startService({}, ['serve', '--role', 'api']);
    const circuits = ['kept', 'lost'].map((id) => added(id, '2015-01-01'));
    await service.request('/v1/events', [
      rate('r', '2015-01-01', '90.00', '*'),
      ...circuits,
      added('1', '2015-01-01', 'b'),
    ]);
    await close({ through: '2015-02-28' });
    await service.request('/v1/events', [
      rate('up', '2015-03-01', '100.00'),
      disconnected('lost', '2015-03-01'),
      added('late', '2015-02-16'),
      disconnected('ghost', '2015-03-05'),
    ]);
  });
  afterAll(() => service.stop());

  test('a trial says why each account moved, and writes nothing', async () => {
    const before = await tables();
    const { body } = await close({ dryRun: true });
    // March bills two circuits at 100.00 and one at 90.00, and half of February at 90.00 comes late.
    expect(body).toMatchObject({ total: '335.00', periodTotal: '335.00', previousTotal: '270.00', rejections: 1 });
    expect(body.movers).toMatchObject([{ accountId: 'a', change: '65.00' }]);
    expect(body.movers[0].reasons.map(({ reason, change, circuitIds }) => [reason, change, circuitIds])).toEqual([
      ['circuits-added', '100.00', ['late']],
      ['circuits-lost', '-90.00', ['lost']],
      ['corrections', '45.00', ['late']],
      ['rate-change', '10.00', ['kept']],
    ]);
    expect(body.rejected.items).toMatchObject([{ id: null, eventId: 'drop-ghost' }]);
    expect((await service.request('/v1/accounts/a/movement?period=2015-03')).body).toEqual(body.movers[0]);
    expect((await close({}, '?dryRun=true')).body).toEqual(body);
    expect((await service.run(['close', '--through', '2015-03-31', '--dry-run'])).stdout).toMatch(
      /Circuits lost +1 +-90.00[^]*total 335.00/,
    );
    expect(await tables()).toEqual(before);
  });

  test.each([
    [{}, '?account=a', 'account'],
    [{}, '?dryrun=true', 'dryrun'],
    [{}, '?accountId=a&accountId=b', 'accountId'],
    [{ accountId: 'b' }, '?accountId=a', 'accountId'],
    [{ dryRun: false }, '?dryRun=true', 'dryRun'],
  ])('a close with %j and %s is refused by name', async (body, query, field) => {
    const before = await tables();
    expect(await close(body, query)).toMatchObject({ status: 422, body: { errors: [{ field }] } });
    expect(await tables()).toEqual(before);
  });

  test('an account in the query closes that account alone', async () => {
    expect((await close({}, '?accountId=b')).body).toMatchObject({ accounts: 1, total: '90.00' });
    expect((await service.request('/v1/accounts/a')).body.closedThrough).toBe('2015-02-28');
  });

  test('a close that is bound to a trial is refused once the books give something else', async () => {
    const { fingerprint } = (await close({ dryRun: true })).body;
    await service.request('/v1/events', [added('more', '2015-03-01')]);
    expect(await close({ expect: fingerprint })).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining('345.00') },
    });
    const trial = (await close({ dryRun: true })).body;
    await service.request('/v1/events', [added('next-month', '2015-04-01')]);
    expect((await close({ expect: trial.fingerprint })).body).toMatchObject({ total: '345.00' });
  });

  test('a close warns of an account with no events, and of a date that is already closed', async () => {
    expect((await close({ accountId: 'a ' })).body.warnings).toEqual([expect.stringContaining('"a " has no events')]);
    expect((await service.run(['close', '--through', '2015-01-31'])).stderr).toContain(
      'warning: the books are already closed through 2015-03-31',
    );
  });

  test.each([
    ['n', 1, '2015-03-31'],
    ['y', 0, '2015-04-30'],
  ])('at a terminal, the answer %s to a close of all accounts', async (answer, status, closedThrough) => {
    const line = `${process.execPath} ${COMMAND} close --through 2015-04-30`;
    const args = process.platform === 'darwin' ? ['-q', '/dev/null', ...line.split(' ')] : ['-qec', line, '/dev/null'];
    const { child, output, ended } = watch(
      spawn('script', args, { cwd: ROOT, env: environmentWith(service.settings) }),
    );
    await eventually(() => expect(output.stdout).toContain('This cannot be undone'));
    child.stdin.write(`${answer}\n`);
    expect(await ended).toMatchObject({
      status,
      stdout: expect.stringContaining('would post 5 entries to 2 accounts, total 490.00'),
    });
    expect((await service.request('/v1/accounts/a')).body.closedThrough).toBe(closedThrough);
  });
});
