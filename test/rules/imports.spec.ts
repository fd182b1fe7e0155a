import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

const planted = [
  ['libs/engine/src/up.ts', "import '#plans';", 'imports-point-down'],
  ['libs/money/src/types.ts', "import type { Plan } from '#engine'; export type P = Plan;", 'imports-point-down'],
  ['libs/store/src/sideways.ts', "import '#kafka';", 'imports-point-down'],
  ['libs/engine/src/nest.ts', "import '@nestjs/common';", 'rules-are-pure'],
  ['libs/plans/src/database.ts', "import 'pg';", 'rules-are-pure'],
  ['libs/rates/src/disk.ts', "import 'node:fs';", 'rules-are-pure'],
  ['apps/worker/src/broker.ts', "import 'kafkajs';", 'kafkajs-stays-in-kafka'],
  ['libs/kafka/src/nest.ts', "import '@nestjs/common';", 'nest-stays-on-top'],
  ['libs/plans/src/deep.ts', "import '../../engine/src/inner.js';", 'libraries-by-their-index'],
  ['apps/api/src/worker.ts', "import '../../worker/src/index.js';", 'services-stand-alone'],
  ['apps/console/src/server.ts', "import '#engine';", 'console-takes-types-and-arithmetic'],
  ['libs/stray/src/index.ts', "import '#engine';", 'library-has-a-layer'],
  ['libs/rates/src/a.ts', "import type { B } from './b.js'; export type A = B[];", 'no-cycles'],
];
const otherHalfOfCycle = ['libs/rates/src/b.ts', "import type { A } from './a.js'; export type B = { a: A };"];
const lawful = [
  ['libs/engine/src/index.ts', "import 'zod'; import './inner.js';"],
  ['libs/engine/src/inner.ts', "import 'decimal.js';"],
  ['libs/plans/src/index.ts', "import '#engine';"],
  ['libs/kafka/src/index.ts', "import 'kafkajs';"],
  ['apps/worker/src/index.ts', "import '#kafka'; import '@nestjs/common';"],
];

let report: { status: number | null; stdout: string };

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), 'termledger-imports-'));
  copyFileSync(join(root, 'package.json'), join(folder, 'package.json'));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  for (const [file, text] of [...planted, otherHalfOfCycle, ...lawful]) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  const args = ['--config', join(root, '.config/dependency-cruiser.mjs'), 'apps', 'libs'];
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' };
  report = spawnSync(join(root, 'node_modules/.bin/depcruise'), args, { cwd: folder, encoding: 'utf8', env });
  rmSync(folder, { recursive: true });
});

test.each(planted)('%s with %s breaks %s', (file, _text, rule) => {
  expect(report.stdout).toContain(`error ${rule}: ${file}`);
  expect(report.status).toBeGreaterThan(0);
});

test.each(lawful)('%s breaks no rule', (file) => {
  expect(report.stdout).not.toContain(`: ${file}`);
});
