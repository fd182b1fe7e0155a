// Emmett is the baseline for intake. It is not a dependency of the project, so it is installed into a cache on first
// use.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { queryOnce } from '../support/database.js';
import { ROOT } from '../support/termledger.js';
import { secondsOf } from './measure.js';
import { checkpoint, withDatabase } from './service.js';

const [PACKAGE, VERSION] = ['@event-driven-io/emmett-postgresql', '0.42.0'];
const EVENTS_PER_CALL = 1_000;

function loadEmmett() {
  const folder = join(ROOT, 'node_modules/.cache', `emmett-${VERSION}`);
  if (!existsSync(join(folder, 'package-lock.json'))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{}');
    const args = ['install', '--ignore-scripts', '--no-audit', '--no-fund', `${PACKAGE}@${VERSION}`];
    execFileSync('npm', args, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  }
  return createRequire(join(folder, 'package.json'))(PACKAGE);
}

export const withEmmett = <Result>(
  server: string,
  work: (timeAppending: (events: { type: string }[]) => Promise<number>) => Promise<Result>,
) =>
  withDatabase(server, async (url) => {
    const store = loadEmmett().getPostgreSQLEventStore(url);
    await store.schema.migrate();
    let stored = 0;
    return work(async (events) => {
      const messages = events.map(({ type, ...data }) => ({ type, data }));
      await checkpoint(url);
      // Emmett gets its best case: every call is full, whichever accounts the events belong to.
      const seconds = await secondsOf(async () => {
        for (let at = 0; at < messages.length; at += EVENTS_PER_CALL)
          await store.appendToStream(`orders-${stored + at}`, messages.slice(at, at + EVENTS_PER_CALL));
      });
      stored += events.length;
      assert.deepEqual(await queryOnce(url, 'SELECT count(*)::int FROM emt_messages'), [{ count: stored }]);
      return seconds;
    }).finally(() => store.close());
  });
