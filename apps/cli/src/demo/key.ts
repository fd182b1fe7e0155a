import { randomBytes } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CreateKey, FindKeyHolder } from '#billing';
import type { Buses } from '../runtime/billing.js';

/** The database holds only a hash, so the demo keeps its key in a private file to print it on every start. */
export async function demoKey({ commands, queries }: Buses, dataDir: string): Promise<string> {
  const file = join(dataDir, 'demo-key');
  const kept = (await readFile(file, 'utf8').catch(() => '')).trim();
  if (await queries.execute(new FindKeyHolder(kept))) return kept;
  const name = `made-up-demo-${randomBytes(2).toString('hex')}`;
  const secret = await commands.execute(new CreateKey({ name, role: 'admin', accounts: null }));
  if (secret === undefined) throw new Error(`a key named ${name} already exists; start again`);
  // The old file is removed first, because the mode applies only to a new file.
  await rm(file, { force: true });
  await writeFile(file, `${secret}\n`, { mode: 0o600 });
  return secret;
}
