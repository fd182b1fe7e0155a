// Usage: npm run faults -- --seed 7 --faults 50
import { Command } from 'commander';
import { wholeNumber } from '../support/whole-number.js';
import { FAULTS } from './injectors.js';
import { withProductCopy } from './product.js';
import { runFaults } from './run.js';

const command = new Command('npm run faults --')
  .description('break a running cluster again and again, then check that no cent was lost or doubled')
  .option('--seed <number>', 'decides the events and the order of the faults', wholeNumber, 1)
  .option('--faults <number>', 'how many to inject', wholeNumber, 200)
  .option('--only <text>', 'inject only the kinds whose names hold this text')
  .option('--product <folder>', 'another built checkout to run, such as an earlier release')
  .parse();
const { seed, faults, only = '', product: checkout } = command.opts();
const kinds = FAULTS.filter(({ kind }) => kind.includes(only));
if (kinds.length === 0) {
  command.error(`No kind of fault has "${only}" in its name. The kinds:\n${FAULTS.map(({ kind }) => kind).join('\n')}`);
}

const began = Date.now();
const seconds = () => Math.round((Date.now() - began) / 1000);
const run = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => run.abort(new Error('Interrupted')));

try {
  const onFault = (kind: string, number: number) => console.error(`${number}/${faults} at ${seconds()} s: ${kind}`);
  const report = await withProductCopy(
    (product) => runFaults({ seed, faults, kinds, product, onFault, run }),
    checkout,
  );
  const { injected, events, aborted, sent, entries, reversals, republished, checks } = report;
  for (const { kind } of kinds) console.log(`${String(injected.get(kind) ?? 0).padStart(5)}  ${kind}`);
  console.log(
    `\n${events} events, in ${sent.kafka} sendings over Kafka and ${sent.http} over HTTP; ${sent.closes} closes`,
  );
  console.log(`${aborted} more events in aborted transactions`);
  console.log(`${entries} entries, of which ${reversals} reversals; ${republished} messages published again\n`);
  for (const { name, failure } of checks)
    console.log(failure ? `FAILED  ${name}\n        ${failure}` : `ok      ${name}`);
  if (checks.some(({ failure }) => failure)) process.exitCode = 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
console.log(`\n${process.exitCode ? 'FAILED' : 'Passed'}: seed ${seed}, ${faults} faults, ${seconds()} seconds`);
