import type { AccountAggregate } from './account.js';
import type { Circuit } from './circuit.js';
import { aboutCircuit, contentOfCharge } from './journal.js';
import type { Shape } from './shape.js';

/**
 * Charges for an installation or for one-off work. A circuit on a plan pays that plan's nonrecurring rates, even while
 * the plan's recurring rates are withheld from it.
 */
export function chargeNonrecurring(account: AccountAggregate, circuit: Circuit, shape: Shape, remark?: string): void {
  const plan = account.planOf(circuit);
  const basis =
    plan === undefined ? account.tariffs.services.rateBasis(circuit) : account.rulesOf(plan).rateBasis(plan);
  const price = account.price(basis, shape, 'nonrecurring');
  const contents = account.pricing.contentsOf(price, remark ?? 'once', () =>
    contentOfCharge({
      kind: 'nonrecurring-charge',
      clause: price.clause,
      price,
      amount: price.total,
      working: remark === undefined ? price.formula : `${price.formula}; ${remark}`,
    }),
  );
  for (const content of contents) account.journal.post(aboutCircuit(circuit), content);
}
