import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { PlainDate } from '#calendar';
import { alignHistory, type Alignment, type Inventory } from '#inventory';
import { Database, readWholeLogs } from '#store';
import { patiently } from '../shared/patiently.js';

/** The events that would bring an account's log in line with an inventory. The account need not exist yet. */
export class AlignInventory extends Query<Alignment> {
  constructor(
    readonly inventory: Inventory,
    readonly target: { readonly accountId: string; readonly cutOver?: PlainDate },
  ) {
    super();
  }
}

@QueryHandler(AlignInventory)
export class AlignInventoryHandler implements IQueryHandler<AlignInventory> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ inventory, target }: AlignInventory): Promise<Alignment> {
    const log = (await readWholeLogs(this.database, [target.accountId])).get(target.accountId) ?? [];
    const history = log.flatMap((row) => ('event' in row ? [row.event] : []));
    const alignment = await patiently(alignHistory(inventory, history, target));
    if (log.length > 0) return alignment;
    // A mistyped id looks just like a first load.
    const note = `account ${JSON.stringify(target.accountId)} has no events yet, so every circuit is new`;
    return { ...alignment, notes: [note, ...alignment.notes] };
  }
}
