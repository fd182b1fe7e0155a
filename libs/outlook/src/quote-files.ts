import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, type BillingEvent } from '#contract';
import { createEngine, eventsByAccount } from '#plans';
import { runSteps } from './account-history.js';
import { horizonOf, QuoteSheet } from './quote.js';
import type { Quote } from './schemas.js';

/** What some hypothetical events would change in the books that `known` gives. A general one can change every account. */
export function quote(
  known: readonly BillingEvent[],
  hypothetical: readonly BillingEvent[],
  { through, entriesPerKind = Infinity }: { through?: PlainDate; entriesPerKind?: number } = {},
): Quote {
  const all = [...known, ...hypothetical];
  const [before, after] = [eventsByAccount(known), eventsByAccount(all)];
  const [engineBefore, engineAfter] = [createEngine(before.get(EVERY_ACCOUNT)), createEngine(after.get(EVERY_ACCOUNT))];
  const touched = new Set(hypothetical.map(({ accountId }) => accountId));
  const sheet = new QuoteSheet(through ?? horizonOf(all), entriesPerKind);
  for (const accountId of [...after.keys()].sort()) {
    if (accountId === EVERY_ACCOUNT || !(touched.has(accountId) || touched.has(EVERY_ACCOUNT))) continue;
    runSteps(
      sheet.compare(
        accountId,
        engineBefore.fold(before.get(accountId) ?? []),
        engineAfter.fold(after.get(accountId) ?? []),
      ),
    );
  }
  return sheet.quote();
}
