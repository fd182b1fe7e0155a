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

/** For each account, the end of the month of its last event. */
function closingDates(events: readonly LocatedEvent[]): Map<string, PlainDate> {
  const dates = new Map<string, PlainDate>();
  for (const { event } of events) {
    if (event.type === 'event.voided' || event.accountId === EVERY_ACCOUNT) continue;
    const monthEnd = lastOfMonth(event.effectiveOn);
    dates.set(event.accountId, laterOf(monthEnd, dates.get(event.accountId) ?? monthEnd));
  }
  return dates;
}

/** Records what the log lacks of examples/, and closes the accounts that have no entries yet. */
export async function loadExamples({ commands, queries }: Buses): Promise<{ accounts: string[]; accepted: number }> {
  const folder = inPackage('examples');
  const names = (await readdir(folder)).filter((name) => name.endsWith('.ndjson')).sort();
  const events = await readEventFiles(names.map((name) => join(folder, name)));
  const { accepted } = await commands.execute(new RecordEvents(events, { sender: SENDER, onConflict: 'skip' }));
  const dates = closingDates(events);
  // One at a time: a general close would also hold for the accounts that the user adds later.
  for (const [accountId, through] of dates) {
    const { entries } = await queries.execute(new ReadLedger({ accountId, limit: 1 }));
    if (entries.length > 0) continue;
    const [failure] = (await commands.execute(new CloseBooks({ through, accountId, sender: SENDER }))).failed;
    if (failure) throw new Error(`account ${accountId} did not settle: ${failure.error}`);
  }
  return { accounts: [...dates.keys()], accepted };
}
