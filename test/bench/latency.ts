// How the process that runs a close answers meanwhile. One client asks for each thing in turn.
import type { RunningService } from '../support/termledger.js';
import { startOf } from './accounts.js';
import type { Book } from './book.js';
import { percentile, report, secondsOf } from './measure.js';
import { ask, closeMonth, sendMonth } from './service.js';

const PAGE = 100;

export async function reportLatency(service: RunningService, book: Book, month: number) {
  const { id: accountId } = book.accounts[0];
  let turn = 0;
  const probes = {
    'a ledger page': () => ask(service, `/v1/ledger?accountId=${accountId}&limit=${PAGE}`),
    'a statement': () =>
      ask(service, `/v1/accounts/${accountId}/statement?period=${startOf(month - 1).slice(0, 7)}&limit=${PAGE}`),
    'POST /v1/events': () =>
      ask(service, '/v1/events', {
        id: `probe-${++turn}`,
        type: 'circuit.disconnected',
        accountId: book.accounts[turn % book.accounts.length].id,
        effectiveOn: startOf(month + 1),
        circuitId: 'probe',
      }),
  };
  const timings = Object.entries(probes).map(([name, probe]) => ({ name, probe, seconds: [] as number[] }));
  await sendMonth(service, book, month);
  for (const { probe } of timings) await probe();

  let isClosing = true;
  async function keepAsking() {
    while (isClosing) for (const { probe, seconds } of timings) seconds.push(await secondsOf(probe));
  }
  await Promise.all([closeMonth(service, book, month).finally(() => (isClosing = false)), keepAsking()]);
  for (const { name, seconds } of timings) {
    const [p50, p99] = [0.5, 0.99].map((share) => Math.round(percentile(seconds, share) * 1000));
    report(`During a close, ${name}`, `${p50} / ${p99} ms`, `p50 / p99 of ${seconds.length}`);
  }
}
