// This harness runs the demo with a few extra accounts, and a browser to view it.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startBrowser } from '../support/browser.js';
import { sampleEvents } from '../support/sample-events.js';
import { startService } from '../support/termledger.js';

export type ConsoleUnderTest = Awaited<ReturnType<typeof startConsole>>;

export async function startConsole() {
  const dataDir = mkdtempSync(join(tmpdir(), 'termledger-console-'));
  const service = await startService({ TERMLEDGER_DATA_DIR: dataDir, TERMLEDGER_ADMIN_KEY: undefined }, [
    'demo',
    '--examples',
  ]);
  const stopService = () => service.stop().finally(() => rmSync(dataDir, { recursive: true }));
  const browser = await startBrowser(service.url).catch((error) => stopService().then(() => Promise.reject(error)));
  const adminKey = /Key: (\S+)/.exec(service.output.stdout)![1];

  async function ask(path: string, body?: unknown) {
    const answer = await service.request(path, body, { authorization: `Bearer ${adminKey}` });
    if (answer.status !== 200) throw new Error(`${path}: ${answer.body.detail}`);
    return answer.body;
  }

  return {
    service,
    browser,
    ask,
    databaseUrl() {
      const [password, port] = ['password', 'port'].map((name) =>
        readFileSync(join(dataDir, 'postgres', name), 'utf8'),
      );
      return `postgres://termledger:${password}@127.0.0.1:${port}/postgres`;
    },
    close: (accountId: string, through: string) => ask('/v1/closes', { accountId, through }),
    /** Opens a view, already signed in. */
    open: (path: string, params = {}, key = adminKey) =>
      browser.open(`/#${path}?${new URLSearchParams({ ...params, key })}`),
    /** Opens a view as it would be on a day, so that what it forecasts does not depend on when the test runs. */
    openOn: (today: string, path: string, params = {}, key = adminKey) =>
      browser.open(`/#${path}?${new URLSearchParams({ ...params, key })}`, today),
    async createKey(name: string, role: string, account?: string) {
      const limit = account ? ['--account', account] : [];
      return (await service.run(['keys', 'create', name, '--role', role, ...limit])).stdout.trim();
    },
    /**
     * Adds an account with two SALs on a commitment of three, closed through April. Washington's disconnect on 11 March
     * arrives after March's close, so April reverses its $178.45 and bills $178.45 x 10/30 = $59.48.
     */
    async addCorrectedAccount(accountId: string) {
      const { disconnected, ...earlier } = sampleEvents(accountId);
      await ask('/v1/events', Object.values(earlier));
      await this.close(accountId, '2023-03-31');
      await ask('/v1/events', disconnected);
      await this.close(accountId, '2023-04-30');
    },
    stop: () => browser.stop().finally(stopService),
  };
}
