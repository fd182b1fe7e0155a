import { standingEntries, type Entry } from '#contract';

/** The standing entries without their place in the ledger or their wording, in a fixed order. */
export function figures(ledger: Entry[]) {
  return standingEntries(ledger)
    .map(({ accountId, date, kind, planId, circuitId, eventId, amount, details }) =>
      JSON.stringify([accountId, date, kind, planId, circuitId, eventId, amount, { ...details, message: undefined }]),
    )
    .sort();
}
