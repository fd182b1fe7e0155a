/** The checks that hold events against the tariffs: those of published rates, and those of plans. */
import type { DatedEvent } from '#contract';
import { commitmentMismatch } from './commitment-mismatch.js';
import type { AccountFacts } from './facts.js';
import type { Doubt } from './finding.js';
import { liabilityWaived } from './liability-waived.js';
import { oppUnitsAdded } from './opp-units-added.js';
import { generalRatesOf, publicationsIn, PublishedRates } from './rate-changes.js';
import { rateConflict, rateJump, rateMatchesNothing } from './rate-rows.js';
import { tiscDate } from './tisc-date.js';

const rowDoubts = ({ publications, changes }: PublishedRates): Doubt[] => [
  ...rateMatchesNothing(publications),
  ...rateConflict(publications),
  ...rateJump(changes),
];

/** A doubt about a general row belongs to the account `*`, but a plan that such a row frees is its own account's. */
export function tariffDoubts(facts: AccountFacts, inForce: readonly DatedEvent[]): Doubt[] {
  const publications = publicationsIn(inForce);
  const own = publications.length === 0 ? [] : [new PublishedRates(publications, generalRatesOf(facts.general))];
  return [
    ...own.flatMap(rowDoubts),
    ...liabilityWaived(facts, inForce, () => [generalRatesOf(facts.general), ...own]),
    ...commitmentMismatch(facts, inForce),
    ...tiscDate(inForce),
    ...oppUnitsAdded(inForce, facts.engine),
  ];
}

export const generalTariffDoubts = (inForce: readonly DatedEvent[]): Doubt[] =>
  rowDoubts(new PublishedRates(publicationsIn(inForce)));
