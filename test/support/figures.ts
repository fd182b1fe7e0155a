import { standingEntries, type Entry } from '#contract';
import { figuresIn } from '#engine';

/** The standing entries without their place in the ledger or their description, in a fixed order. */
export function figures(ledger: Entry[]) {
  return standingEntries(ledger)
    .map(({ accountId, date, kind, planId, circuitId, amount, details }) =>
      JSON.stringify([accountId, date, kind, planId, circuitId, amount, figuresIn(kind, details)]),
    )
    .sort();
}
