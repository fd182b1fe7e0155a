/** Gives each of the bill's lines to a circuit, compares each circuit, and adds up the differences. */
import { counted } from '#engine';
import { fromCents, largerFirst, sumAmounts, toCents } from '#money';
import { groupBy, type Steps } from '#outlook';
import { accountDifferences } from './account-differences.js';
import { centsOf, inDollars, rowsOf, sortOut, type Bill, type BillLine } from './bill.js';
import { CircuitDifferences } from './circuit-differences.js';
import { CircuitIds, gistOf } from './circuit-ids.js';
import { differenceOf, excessOf, isUnrated, itemOf, unpaired, without } from './comparison.js';
import type { Charge, Comparison } from './comparison.js';
import { isRecurring, type Expectation } from './expectation.js';
import { describeRows, DIFFERENCE_KINDS, type Difference, type Item, type Reconciliation } from './report.js';

interface Pile<Id = string> {
  readonly circuitId: Id;
  lines: BillLine[];
  readonly charges: Charge[];
}

const CIRCUITS_PER_STEP = 2000;
const NO_CIRCUIT = /^(?:n\/?a|none|null|[-–—.]*)$/i;

/** The bill's lines and our charges, by what they are about. */
class Piles {
  readonly circuits = new Map<string, Pile>();
  readonly account: Pile<null> = { circuitId: null, lines: [], charges: [] };
  readonly unknown: BillLine[] = [];
  readonly ids: CircuitIds;

  constructor(private readonly ours: Expectation) {
    const currentIds = new Map(ours.currentIds);
    // A disconnect that waits for notice keeps an id in use past its date, and an adjustment may name any id.
    for (const id of ours.recurring.keys()) currentIds.set(id, id);
    for (const expected of ours.charges) {
      const { circuitId, amount } = expected;
      if (circuitId !== null && !currentIds.has(circuitId)) currentIds.set(circuitId, circuitId);
      const pile = circuitId === null ? this.account : this.of(currentIds.get(circuitId) ?? circuitId);
      pile.charges.push({ ...expected, cents: amount === null ? 0n : toCents(amount) });
    }
    this.ids = new CircuitIds(currentIds, (id) => (this.circuits.get(id)?.charges.length ?? 0) > 0);
  }

  /** Returns the lines that name no circuit, yet were given to one. */
  deal(lines: readonly BillLine[]): BillLine[] {
    const followers = new Map<Pile, BillLine[]>();
    let above: Pile | undefined;
    for (const line of lines) {
      const [id, rival] = this.ids.find(line.circuitId);
      if (id !== undefined && rival === undefined) {
        (above = this.of(id)).lines.push(line);
      } else if (id === undefined && NO_CIRCUIT.test(line.circuitId)) {
        this.account.lines.push(line);
        if (above) (followers.get(above) ?? followers.set(above, []).get(above))?.push(line);
      } else {
        above = undefined;
        if (id === undefined && this.ours.fold.basisOfPlan(line.circuitId))
          this.account.lines.push({ ...line, planId: line.circuitId });
        else this.unknown.push(line);
      }
    }
    return this.adopt(followers);
  }

  /**
   * Some bills name a circuit only on its first line, and some bill its penalty with no id. Such lines go to a circuit
   * only if they make its amount exactly right.
   */
  private adopt(followers: ReadonlyMap<Pile, readonly BillLine[]>): BillLine[] {
    const free = new Set(unpaired(this.account).lines);
    const adopted: BillLine[] = [];
    const give = (pile: Pile, lines: readonly BillLine[]): void => {
      for (const line of lines) for (const list of [pile.lines, adopted]) list.push(line);
      for (const line of lines) free.delete(line);
    };
    for (const [pile, below] of followers) {
      const lines = below.filter((line) => free.has(line));
      let excess = excessOf(pile);
      if (excess !== 0n) give(pile, lines.slice(0, lines.findIndex(({ cents }) => (excess += cents) === 0n) + 1));
    }
    const byAmount = groupBy(free, ({ cents }) => cents);
    for (const pile of free.size > 0 ? this.circuits.values() : []) {
      const lack = -excessOf(pile);
      if (pile.charges.some(({ kind, cents }) => !isRecurring(kind) && cents === lack))
        give(pile, byAmount.get(lack)?.splice(0, 1) ?? []);
    }
    this.account.lines = without(this.account.lines, adopted);
    return adopted;
  }

  private of(circuitId: string): Pile {
    let pile = this.circuits.get(circuitId);
    if (pile === undefined) this.circuits.set(circuitId, (pile = { circuitId, lines: [], charges: [] }));
    return pile;
  }
}

function unknownCircuits({ unknown, ids }: Piles): Difference[] {
  return [...groupBy(unknown, ({ circuitId }) => gistOf(circuitId) || circuitId).values()].flatMap((lines) => {
    const [{ circuitId }] = lines as [BillLine];
    const rivals = ids.find(circuitId).map((id) => JSON.stringify(id));
    const working =
      rivals.length > 0
        ? `The id could mean ${rivals.join(' or ')}, so it is matched with none.`
        : 'The account has never had a circuit with this id.';
    return centsOf(lines) === 0n ? [] : differenceOf('unknown-circuit', { circuitId, lines, charges: [] }, { working });
  });
}

/** The bill's amount beyond the priced charges cannot be checked. If it is below them, that much is certainly missing. */
function unratedItem(comparison: Comparison): Item {
  const item = itemOf(comparison);
  const excess = excessOf(comparison);
  const working = item.working || 'FiberConnect is counted here, but not priced.';
  return { ...item, working, billed: fromCents(isShort(comparison) ? 0n : excess) };
}

const isShort = (comparison: Comparison): boolean => excessOf(comparison) < 0n;

function inOrder(differences: readonly Difference[]): Difference[] {
  return differences
    .map((found) => ({ found, rank: DIFFERENCE_KINDS.indexOf(found.kind), cents: toCents(found.difference) }))
    .sort((a, b) => a.rank - b.rank || largerFirst(a.cents, b.cents))
    .map(({ found }) => found);
}

function notesOn(piles: Piles, adopted: readonly BillLine[], unrated: readonly Item[], unchecked: bigint): string[] {
  const respelt = [...piles.circuits.values()].flatMap(({ circuitId, lines }) => {
    const other = lines.find((line) => line.circuitId !== circuitId && !NO_CIRCUIT.test(line.circuitId));
    return other ? [[other.circuitId, circuitId]] : [];
  });
  const examples = respelt.slice(0, 3).map((pair) => pair.map((id) => JSON.stringify(id)).join(' as '));
  return [
    respelt.length > 0 &&
      `Matched ${counted(respelt.length, 'circuit')} by another spelling or another of its ids: ` +
        `${examples.join(', ')}${respelt.length > examples.length ? ' and more' : ''}.`,
    adopted.length > 0 &&
      `Given to the circuit whose amount they complete, though they name none: ${describeRows(rowsOf(adopted))}.`,
    unrated.length > 0 &&
      `Not checked for want of a rate: ${counted(unrated.length, 'charge')}, billed at ${inDollars(unchecked)}. ` +
        'That is in neither total. Publish the rates to check them.',
  ].filter((note) => note !== false);
}

export function* reconcile(bill: Bill, ours: Expectation): Steps<Reconciliation> {
  const piles = new Piles(ours);
  const { charges: lines, setAside, notes } = sortOut(bill, ours, piles.ids);
  yield;
  const adopted = piles.deal(lines);
  const ofAccount = accountDifferences(piles.account);
  const found = [...unknownCircuits(piles), ...ofAccount.differences];
  for (const group of ofAccount.unrated.filter(isShort)) found.push(differenceOf('wrong-amount', group));
  const unrated = ofAccount.unrated.map(unratedItem);
  const ofCircuits = new CircuitDifferences(ours);
  let done = 0;
  for (const pile of piles.circuits.values()) {
    const circuit = ours.circuits.get(pile.circuitId);
    const hasNoRate = pile.charges.some(isUnrated) || (circuit?.service === 'fiberconnect' && !circuit.ended);
    if (hasNoRate) unrated.push(unratedItem(pile));
    if (!hasNoRate || isShort(pile)) found.push(...ofCircuits.of(pile));
    if (++done % CIRCUITS_PER_STEP === 0) yield;
  }

  const differences = inOrder(found);
  const sumOf = (some: readonly Difference[]): bigint => toCents(sumAmounts(some.map(({ difference }) => difference)));
  const unchecked = toCents(sumAmounts(unrated.map(({ billed }) => billed)));
  const billed = centsOf(lines) - unchecked;
  const expected = toCents(sumAmounts(ours.charges.map(({ amount }) => amount)));
  return {
    accountId: ours.accountId,
    period: ours.period,
    agrees: differences.length === 0 && unchecked === 0n,
    lines: lines.length,
    billed: fromCents(billed),
    expected: fromCents(expected),
    difference: fromCents(billed - expected),
    overbilled: fromCents(sumOf(differences.filter(({ difference }) => !difference.startsWith('-')))),
    underbilled: fromCents(-sumOf(differences.filter(({ difference }) => difference.startsWith('-')))),
    unchecked: fromCents(unchecked),
    kinds: [...groupBy(differences, ({ kind }) => kind)].map(([kind, some]) => ({
      kind,
      count: some.length,
      difference: fromCents(sumOf(some)),
    })),
    differences,
    unrated,
    setAside,
    notes: [...bill.notes, ...notes, ...ours.notes, ...notesOn(piles, adopted, unrated, unchecked)],
  };
}
