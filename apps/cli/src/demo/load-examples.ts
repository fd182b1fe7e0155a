import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { CloseBooks, ReadLedger, RecordEvents } from '#billing';
import { lastOfMonth, laterOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT } from '#contract';
import type { LocatedEvent } from '#files';
import { readEventFiles } from '../event-files.js';
import { inPackage } from '../package.js';
import type { Buses } from '../runtime/billing.js';

export const SENDER = 'demo';

export interface Loaded {
  readonly accounts: string[];
  /** How many events were new. */
  readonly accepted: number;
}

/** The demo closes each account separately, because a general close would also hold for those that the user adds. */
export async function closeAccount({ commands }: Buses, accountId: string, through: PlainDate): Promise<void> {
  const [failure] = (await commands.execute(new CloseBooks({ through, accountId, sender: SENDER }))).failed;
  if (failure) throw new Error(`account ${accountId} did not settle: ${failure.error}`);
}

const monthEndOfLast = (events: readonly LocatedEvent[]): PlainDate =>
  lastOfMonth(events.flatMap(({ event }) => ('effectiveOn' in event ? event.effectiveOn : [])).reduce(laterOf));

/** Records the events in examples/ that are not yet in the log, and closes the accounts that have no entries yet. */
export async function loadExamples(buses: Buses): Promise<Loaded> {
  const { commands, queries } = buses;
  const folder = inPackage('examples');
  const names = (await readdir(folder)).filter((name) => name.endsWith('.ndjson')).sort();
  const events = await readEventFiles(names.map((name) => join(folder, name)));
  const { accepted } = await commands.execute(new RecordEvents(events, { sender: SENDER, onConflict: 'skip' }));
  const accounts = [...new Set(events.map(({ event }) => event.accountId))].filter((id) => id !== EVERY_ACCOUNT);
  const through = monthEndOfLast(events);
  for (const accountId of accounts) {
    const { entries } = await queries.execute(new ReadLedger({ accountId, limit: 1 }));
    if (entries.length === 0) await closeAccount(buses, accountId, through);
  }
  return { accounts, accepted };
}
