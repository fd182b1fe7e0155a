import type { BillingEvent } from '#contract';
import { readInventory, type InventoryOptions } from '#files';
import { alignHistory } from '#inventory';
import { runSteps } from '#outlook';

export type Options = InventoryOptions & { cutOver?: string };

/** What `termledger inventory` makes of some lines of CSV, for the account `a`. */
export function inventoryOf(lines: string[], history: BillingEvent[] = [], options: Options = {}) {
  const sheet = readInventory({ name: 'sheet.csv', bytes: Buffer.from(lines.join('\n')) }, 'a', options);
  const alignment = runSteps(alignHistory(sheet, history, { accountId: 'a', cutOver: options.cutOver }));
  return { ...alignment, columns: sheet.columns, notes: [...sheet.notes, ...alignment.notes] };
}
