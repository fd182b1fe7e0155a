// npm run faults -- --seed 7 --faults 50
import { Command } from 'commander';
import { wholeNumber } from '../support/whole-number.js';
import { FAULTS } from './injectors.js';
import { withProductCopy } from './product.js';
import { runFaults } from './run.js';

const { seed, faults } = new Command('npm run faults --')
  .description('break a running cluster again and again, then check that no cent was lost or doubled')
  .option('--seed <number>', 'decides the events and the order of the faults', wholeNumber, 1)
  .option('--faults <number>', 'how many to inject', wholeNumber, 200)
  .parse()
  .opts();

const began = Date.now();
const seconds = () => Math.round((Date.now() - began) / 1000);
const run = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => run.abort(new Error('Interrupted')));

try {
  const onFault = (kind: string, number: number) => console.error(`${number}/${faults} at ${seconds()} s: ${kind}`);
  const report = await withProductCopy((product) => runFaults({ seed, faults, product, onFault, run }));
  const { injected, events, sent, entries, reversals, republished, checks } = report;
  for (const { kind } of FAULTS) console.log(`${String(injected.get(kind) ?? 0).padStart(5)}  ${kind}`);
  console.log(
    `\n${events} events, in ${sent.kafka} sendings over Kafka and ${sent.http} over HTTP; ${sent.closes} closes`,
  );
  console.log(`${entries} entries, of which ${reversals} reversals; ${republished} messages published again\n`);
  for (const { name, failure } of checks)
    console.log(failure ? `FAILED  ${name}\n        ${failure}` : `ok      ${name}`);
  if (checks.some(({ failure }) => failure)) process.exitCode = 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
console.log(`\n${process.exitCode ? 'FAILED' : 'Passed'}: seed ${seed}, ${faults} faults, ${seconds()} seconds`);
