import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { CloseBooks, ReadLedger, RecordEvents } from '#billing';
import { lastOfMonth, laterOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT } from '#contract';
import type { LocatedEvent } from '#files';
import { readEventFiles } from '../event-files.js';
import { inPackage } from '../package.js';
import type { Buses } from '../runtime/billing.js';

const SENDER = 'demo';

const monthEndOfLast = (events: readonly LocatedEvent[]): PlainDate =>
  lastOfMonth(events.flatMap(({ event }) => ('effectiveOn' in event ? event.effectiveOn : [])).reduce(laterOf));

/** Records what the log lacks of examples/, and closes the accounts that have no entries yet. */
export async function loadExamples({ commands, queries }: Buses): Promise<{ accounts: string[]; accepted: number }> {
  const folder = inPackage('examples');
  const names = (await readdir(folder)).filter((name) => name.endsWith('.ndjson')).sort();
  const events = await readEventFiles(names.map((name) => join(folder, name)));
  const { accepted } = await commands.execute(new RecordEvents(events, { sender: SENDER, onConflict: 'skip' }));
  const accounts = [...new Set(events.map(({ event }) => event.accountId))].filter((id) => id !== EVERY_ACCOUNT);
  const through = monthEndOfLast(events);
  // One at a time: a general close would also hold for the accounts that the user adds later.
  for (const accountId of accounts) {
    const { entries } = await queries.execute(new ReadLedger({ accountId, limit: 1 }));
    if (entries.length > 0) continue;
    const [failure] = (await commands.execute(new CloseBooks({ through, accountId, sender: SENDER }))).failed;
    if (failure) throw new Error(`account ${accountId} did not settle: ${failure.error}`);
  }
  return { accounts, accepted };
}
