// This benchmark compares a whole `termledger reconcile` process with one that only parses the same bill.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, ROOT, toNdjson } from '../support/termledger.js';
import { count, inRounds, reportRatio, secondsOf } from './measure.js';
import type { Setting } from './setting.js';

const CIRCUITS = 50_000;
const WRONG_EVERY = 100;

// 5.7.18(A): a secondary SAL in Oregon at the lowest level, on a 3-year and on a 1-year plan.
const [RIGHT_RATE, WRONG_RATE] = ['181.58', '201.41'];

const PARSE = `import { parse } from 'csv-parse/sync'; import { readFileSync } from 'node:fs'; parse(readFileSync(process.argv[1]));`;

const timeNode = (args: string[], status: number) =>
  secondsOf(() => assert.equal(spawnSync(process.execPath, args, { cwd: ROOT }).status, status));

export async function benchReconcile({ folder }: Setting) {
  const [orders, bill, out] = ['orders.ndjson', 'bill.csv', 'differences.json'].map((name) => join(folder, name));
  const ids = Array.from({ length: CIRCUITS }, (_, at) => `${at}/T1/PTLDOR/BVTNOR`);
  const common = { accountId: 'large', effectiveOn: '2023-01-01', planId: 'p' };
  const elements = [{ element: 'sal', quantity: 2, state: 'OR', cdl: 'secondary' }];
  writeFileSync(
    orders,
    toNdjson([
      { id: 'plan', type: 'plan.enrolled', ...common, plan: 'ds1-tvp', termYears: 3, commitment: 2 },
      ...ids.map((id) => ({ id, type: 'circuit.added', ...common, circuitId: id, service: 'ds1', elements })),
    ]),
  );
  const lines = ids.flatMap((id, at) => {
    const rate = at % WRONG_EVERY === 0 ? WRONG_RATE : RIGHT_RATE;
    return Array(2).fill(
      `503-555-0100,${id.replaceAll('/', ' ')},SAL1,Special access line,06/01/2023,06/30/2023,${rate}\n`,
    );
  });
  writeFileSync(bill, `BAN,ECCKT,USOC,Description,From,To,Amount\n${lines.join('')}`);
  const command = ['reconcile', bill, '--period', '2023-06', '--account', 'large', '--against', orders, '--out', out];
  const pairs = await inRounds(async () => [
    await timeNode([COMMAND, ...command], 1),
    await timeNode(['--input-type=module', '--eval', PARSE, bill], 0),
  ]);
  const { differences, difference } = JSON.parse(readFileSync(out, 'utf8'));
  assert.equal(differences.filter(({ cause }: any) => cause?.code === 'other-term').length, CIRCUITS / WRONG_EVERY);
  // 500 circuits x 2 SALs x $19.83.
  assert.equal(difference, '19830.00');
  reportRatio('reconcile: time', pairs, ['reconcile', 'parse'], `${count(lines.length)} lines`);
}
