import { readFileSync } from 'node:fs';
import { runCommand, toNdjson } from '../support/termledger.js';

const FILE = 'test/mistakes/work-sent-twice.ndjson';
const bill = (file: string, input?: string) =>
  runCommand(['bill', file, '--through', '2024-03-31', '--format', 'ndjson'], {}, input);

test('bill prints a finding on standard error until it is cleared, and bills the same', async () => {
  const doubted = await bill(FILE);
  const line = /^finding: possible-duplicate in account oak \((f-\w+)\): w1 and w1-retry .* void w1-retry\..*\n$/;
  expect(doubted).toMatchObject({ status: 0, stderr: expect.stringMatching(line) });

  const clearing = { id: 'ok', type: 'finding.cleared', accountId: 'oak', findingId: line.exec(doubted.stderr)![1] };
  expect(await bill('-', readFileSync(FILE, 'utf8') + toNdjson([clearing]))).toEqual({ ...doubted, stderr: '' });
});
