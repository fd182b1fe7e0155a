import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ListAccounts, RecordEvents, SettleAndReport } from '#billing';
import { isPlainDate, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import type { Buses } from '../runtime/billing.js';
import { carrierHistory } from './carrier-history.js';
import { CUSTOMERS } from './customers.js';
import { closeAccount, SENDER, type Loaded } from './load-examples.js';

/**
 * Loads the made-up carrier into an empty database. Events can never be removed, so a database that holds other books
 * gets nothing.
 */
export async function loadCarrier(buses: Buses, dataDir: string, today: PlainDate): Promise<Loaded> {
  // This file stands only while loading. It lets a start that was interrupted go on later, with the same dates.
  const marker = join(dataDir, 'demo-loading');
  const begunOn = await readFile(marker, 'utf8').catch(() => '');
  const ids = CUSTOMERS.map(({ accountId }) => accountId);
  const present = async (accounts?: string[]): Promise<string[]> =>
    (await buses.queries.execute(new ListAccounts({ limit: ids.length, accounts }))).accounts.map(
      ({ accountId }) => accountId,
    );
  const isEmpty = (await present()).length === 0;
  const isResumed = !isEmpty && isPlainDate(begunOn);
  if (!isEmpty && !isResumed) return { accounts: await present(ids), accepted: 0 };
  if (!isResumed) await writeFile(marker, today);
  const record = async (events: BillingEvent[]): Promise<number> => {
    const sent = events.map((event) => ({ event }));
    return (await buses.commands.execute(new RecordEvents(sent, { sender: SENDER, onConflict: 'skip' }))).accepted;
  };
  const { onTime, closedThrough, afterClose } = carrierHistory(isResumed ? begunOn : today);
  let accepted = await record(onTime);
  for (const accountId of ids) await closeAccount(buses, accountId, closedThrough);
  accepted += await record(afterClose);
  await buses.commands.execute(new SettleAndReport());
  await rm(marker);
  return { accounts: ids, accepted };
}
