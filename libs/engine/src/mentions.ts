/** Indexes things by the circuit id that they mention, so that a renaming finds them without a search. */
export class Mentions<Item> {
  private readonly byId = new Map<string, Set<Item>>();

  add(circuitId: string, item: Item): void {
    this.byId.set(circuitId, (this.byId.get(circuitId) ?? new Set<Item>()).add(item));
  }

  delete(circuitId: string, item: Item): void {
    this.byId.get(circuitId)?.delete(item);
  }

  /** Files what mentions one id under another, and returns it for the caller to update. */
  move(from: string, to: string): Item[] {
    const items = [...(this.byId.get(from) ?? [])];
    this.byId.delete(from);
    for (const item of items) this.add(to, item);
    return items;
  }
}
