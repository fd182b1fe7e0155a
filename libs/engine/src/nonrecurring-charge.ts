import type { Account } from './account.js';
import type { Circuit } from './circuit.js';
import { aboutCircuit, contentOfCharge } from './journal.js';
import type { Shape } from './shape.js';

/** Charges for installing units, or for one-off work, at the rates of the circuit's plan even while they are withheld. */
export function chargeNonrecurring(account: Account, circuit: Circuit, shape: Shape): void {
  const plan = account.planOf(circuit);
  const basis =
    plan === undefined ? account.tariffs.services.rateBasis(circuit) : account.rulesOf(plan).rateBasis(plan);
  const price = account.price(basis, shape, 'nonrecurring');
  const contents = account.pricing.contentsOf(price, 'once', () =>
    contentOfCharge({
      kind: 'nonrecurring-charge',
      clause: price.clause,
      price,
      amount: price.total,
      working: price.formula,
    }),
  );
  for (const content of contents) account.journal.post(aboutCircuit(circuit), content);
}
