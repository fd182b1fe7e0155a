import { monthOf, type Month } from '#calendar';
import { readStandingOfCircuits, type PostedEntry, type Queryable } from '#store';

/** Up to this many circuits cost less to read than the query costs to send. */
export const FEW_CIRCUITS = 20;

/**
 * Reads the standing entries of some circuits, month after month. A circuit that differs in one month mostly differs in
 * the later ones too, so a few circuits are read to the last month at once.
 */
export class StandingReader {
  private readonly readToTheEnd = new Set<string | null>();
  private readonly byMonth = new Map<Month, PostedEntry[]>();

  constructor(
    private readonly source: Queryable,
    private readonly accountId: string,
    private readonly lastMonth: Month,
  ) {}

  /** Ask for months in order. Null stands for the entries of no circuit. */
  async read(month: Month, circuits: ReadonlySet<string | null>): Promise<PostedEntry[]> {
    const unread = [...circuits].filter((id) => !this.readToTheEnd.has(id));
    if (unread.length > 0) await this.fetch(month, unread);
    const entries = (this.byMonth.get(month) ?? []).filter(({ circuitId }) => circuits.has(circuitId));
    this.byMonth.delete(month);
    return entries.sort((a, b) => a.sequence - b.sequence);
  }

  private async fetch(first: Month, circuits: readonly (string | null)[]): Promise<void> {
    const last = circuits.length <= FEW_CIRCUITS ? this.lastMonth : first;
    if (last === this.lastMonth) for (const id of circuits) this.readToTheEnd.add(id);
    for (const entry of await readStandingOfCircuits(this.source, this.accountId, { first, last }, circuits)) {
      const ofMonth = this.byMonth.get(monthOf(entry.date));
      if (ofMonth) ofMonth.push(entry);
      else this.byMonth.set(monthOf(entry.date), [entry]);
    }
  }
}
