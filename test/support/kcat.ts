import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** The address of the broker that the tests under test/services share. */
export function testBrokers(): string {
  const brokers = process.env.TEST_KAFKA_BROKERS;
  if (!brokers) throw new Error('No Kafka broker: put this test under test/services.');
  return brokers;
}

/** Runs kcat, a client that we did not write, and returns what it prints. */
export async function kcat(args: string[], input: string | Buffer = '', brokers = testBrokers()): Promise<Buffer> {
  const child = spawn('kcat', ['-b', brokers, ...args]);
  child.stdin.on('error', () => undefined).end(input);
  const [[status], output, errors] = await Promise.all([
    once(child, 'close').catch((cause) => {
      throw new Error('This test needs kcat (apt-get install kcat; brew install kcat).', { cause });
    }),
    child.stdout.toArray(),
    child.stderr.toArray(),
  ]);
  if (status !== 0) throw new Error(`kcat ${args.join(' ')} failed: ${errors.join('')}`);
  return Buffer.concat(output);
}
