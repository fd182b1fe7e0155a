import type { Content, DueEntry } from '#engine';
import { fromCents, toCents, type Amount } from '#money';

/** An item of `postings.totals`. Reversals are counted too. */
export interface Total {
  readonly kind: Content['kind'];
  readonly planId: string | null;
  readonly count: number;
  readonly amount: Amount | null;
}

/** Counts entries by plan and shared content, so that each distinct amount is parsed and multiplied once. */
export class PostingTotals {
  private readonly counts = new Map<string | null, Map<Content, number>>();

  add({ planId, content }: DueEntry): void {
    let ofPlan = this.counts.get(planId);
    if (!ofPlan) this.counts.set(planId, (ofPlan = new Map<Content, number>()));
    ofPlan.set(content, (ofPlan.get(content) ?? 0) + 1);
  }

  list(): Total[] {
    return [...this.counts].flatMap(([planId, ofPlan]) => {
      const byKind = new Map<Content['kind'], Total>();
      for (const [{ kind, amount }, count] of ofPlan) {
        const before = byKind.get(kind);
        const sum = amount && fromCents(toCents(before?.amount ?? '0.00') + toCents(amount) * BigInt(count));
        byKind.set(kind, { kind, planId, count: (before?.count ?? 0) + count, amount: sum });
      }
      return [...byKind.values()];
    });
  }
}
