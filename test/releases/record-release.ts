// Records what this version stores and offers, for every later version to be tested against.
// Usage: DATABASE_URL=<an empty database> npm run record-release. It needs that server's pg_dump on the PATH.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, startService, toNdjson } from '../support/termledger.js';
import { currentInterfaces } from './interfaces.js';

const { DATABASE_URL } = process.env;
if (!DATABASE_URL) throw new Error('Set DATABASE_URL to an empty database.');
const folder = join(ROOT, 'test/releases', JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
const save = (name, text) => writeFileSync(join(folder, name), text);
mkdirSync(folder, { recursive: true });

const service = await startService({ DATABASE_URL, TERMLEDGER_HOLD_DAYS: '120' });
async function post(path, body) {
  const answer = await service.request(path, body);
  if (answer.status !== 200) throw new Error(`${path}: ${JSON.stringify(answer.body)}`);
  return answer.body;
}

try {
  for (const file of readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.ndjson'))) {
    await post('/v1/events', readFileSync(join(ROOT, 'examples', file)));
  }
  await post('/v1/closes', { through: '2023-06-30' });
  // These events cause a correction of each kind, and a rejection.
  await post('/v1/events', [
    {
      id: 'cut',
      type: 'rates.published',
      accountId: '*',
      effectiveOn: '2023-06-01',
      rates: [{ plan: 'ds1-tpp', monthly: '160.00' }],
    },
    { id: 'undo', type: 'event.voided', accountId: 'demo-ds1-tvp', eventId: 'order-1005', meta: { note: 'café\t\\' } },
    { id: 'ghost', type: 'circuit.disconnected', accountId: 'demo-opp', effectiveOn: '2023-05-01', circuitId: 'none' },
  ]);
  // The carrier's own acts follow. The last two events reach far back, so they are held, and one is then released.
  const own = { accountId: 'demo-ds1-tvp', effectiveOn: '2023-07-03' };
  const credit = { type: 'adjustment.posted', ...own, amount: '-25.00', reason: 'goodwill', note: 'A late repair' };
  await post('/v1/events', [
    { id: 'carrier', type: 'account.described', ...own, accountId: '*', name: 'Example Telephone' },
    { id: 'name', type: 'account.described', ...own, name: 'Łódź Wireless', address: ['1 Main St'] },
    { id: 'choice', type: 'readings.chosen', ...own, readings: ['in-service-base'] },
    { id: 'rename', type: 'circuit.renamed', ...own, circuitId: 'beaverton-1', newCircuitId: 'beaverton-east' },
    { id: 'credit', ...credit },
    { id: 'released', ...credit, effectiveOn: '2023-01-10' },
    { id: 'waiting', ...credit, effectiveOn: '2023-01-11' },
  ]);
  const { holds } = await post('/v1/holds', undefined);
  await post(`/v1/holds/${holds[0].id}/release`, {});
  const { digest } = await post('/v1/closes', { through: '2023-07-15' });
  save('digest.json', `${JSON.stringify(digest)}\n`);
  save('ledger.ndjson', toNdjson((await post('/v1/ledger?limit=10000', undefined)).entries));
  await service.run(['export', '--bundle', join(folder, 'books.bundle')]);
  for (const [name, document] of Object.entries(await currentInterfaces(service)))
    save(name, `${JSON.stringify(document, null, 1)}\n`);
} finally {
  await service.stop();
}

const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', DATABASE_URL], {
  encoding: 'utf8',
  maxBuffer: Infinity,
});
// psql's own commands are removed from the dump, so that any client can load it.
save('database.sql', dump.replace(/^(\\(un)?restrict .*|--.*)?\n/gm, ''));
