/** Says how the bill differs for one of our circuits. */
import { monthOf } from '#calendar';
import { largerFirst, toCents } from '#money';
import { groupBy } from '#outlook';
import { centsOf, rowsOf, type BillLine } from './bill.js';
import { Causes } from './causes.js';
import { describeLines, differenceOf, excessOf, unpaired, without, wordingOf } from './comparison.js';
import type { Charge, Comparison } from './comparison.js';
import { isRecurring, type Expectation, type KnownCircuit } from './expectation.js';
import { describeRows, type Cause, type Difference } from './report.js';

type OfCircuit = Comparison & { readonly circuitId: string };

/** Bounds the search for copies among a circuit's lines. */
const MOST_TRIES = 500;

const describeCopies = (copies: readonly BillLine[]): string =>
  `The same line is billed again in ${describeRows(rowsOf(copies))}.`;

/** Lists the ways to take some copies out of groups of equal lines, the fewest lines first. */
function waysToThin(groups: readonly (readonly BillLine[])[]): BillLine[][] {
  let ways: BillLine[][] = [[]];
  for (const group of groups) {
    const tails = group.slice(0, MOST_TRIES).map((_, count) => group.slice(group.length - count));
    ways = ways.flatMap((way) => tails.map((tail) => [...way, ...tail])).slice(0, MOST_TRIES);
  }
  // These two are the likeliest, so they are tried however many other ways there are.
  ways.push(
    groups.flatMap((group) => group.slice(1)),
    groups.flatMap((group) => group.slice(Math.ceil(group.length / 2))),
  );
  return ways.filter((way) => way.length > 0).sort((a, b) => a.length - b.length);
}

export class CircuitDifferences {
  private readonly causes: Causes;

  constructor(private readonly ours: Expectation) {
    this.causes = new Causes(ours);
  }

  of(whole: OfCircuit): Difference[] {
    if (excessOf(whole) === 0n) return [];
    if (whole.lines.length === 0) return [differenceOf('not-billed', whole)];
    const circuit = this.ours.circuits.get(whole.circuitId);
    if (circuit && monthOf(circuit.addedOn) > this.ours.period && whole.charges.length === 0)
      return [differenceOf('unknown-circuit', whole, { working: `Not in service until ${circuit.addedOn}.` })];
    const isIdle = !whole.charges.some((charge) => this.isOfMonth(charge));
    return (circuit?.ended && isIdle && this.afterDisconnect(whole, circuit.ended)) || this.inService(whole);
  }

  private isOfMonth({ kind, date }: Charge): boolean {
    return isRecurring(kind) && monthOf(date) === this.ours.period;
  }

  /** A circuit that has left may still owe a penalty, so only what is billed beside that counts as after its disconnect. */
  private afterDisconnect(whole: OfCircuit, ended: NonNullable<KnownCircuit['ended']>): Difference[] | undefined {
    const gone = `Disconnected by the event ${ended.eventId}, dated ${ended.on}.`;
    const left = unpaired(whole);
    const wordings = new Set(without(whole.lines, left.lines).map(wordingOf));
    if (left.lines.every((line) => wordings.has(wordingOf(line)))) return undefined;
    if (left.charges.length === 0) {
      if (excessOf(whole) < 0n) return undefined;
      const found = differenceOf('billed-after-disconnect', whole);
      return [{ ...found, working: `${gone} ${found.working}`.trim() }];
    }
    const lastCharge = toCents(this.ours.monthBefore.get(whole.circuitId) ?? '0.00');
    const late =
      centsOf(left.lines) === lastCharge
        ? left.lines
        : left.lines.filter(({ section, cents }) => cents > 0n && (section === 'recurring' || cents === lastCharge));
    if (centsOf(late) <= 0n) return undefined;
    return [
      differenceOf('billed-after-disconnect', { ...whole, lines: late, charges: [] }, { working: gone }),
      ...this.of({ ...whole, lines: without(whole.lines, late) }),
    ];
  }

  private inService(whole: OfCircuit): Difference[] {
    const copies = this.copiesIn(whole);
    if (copies.length === 0) return [this.wrongAmount(whole)];
    const rest = { ...whole, lines: without(whole.lines, copies) };
    const detail = describeCopies(copies);
    if (excessOf(rest) === 0n) return [differenceOf('billed-twice', whole, { detail })];
    const working = 'A charge is due once.';
    return [
      differenceOf('billed-twice', { ...whole, lines: copies, charges: [] }, { detail, working }),
      this.wrongAmount(rest),
    ];
  }

  /**
   * Equal lines may be the two ends of a circuit. They are copies only if the amount comes right or is explained without
   * them, or if the circuit has too few units for them all.
   */
  private copiesIn(whole: OfCircuit): readonly BillLine[] {
    const groups = [...groupBy(whole.lines, wordingOf).values()].filter((group) => group.length > 1);
    if (groups.length === 0) return [];
    const excess = excessOf(whole);
    const ways = waysToThin(groups);
    const exact = ways.find((way) => centsOf(way) === excess);
    if (exact) return exact;
    const cause = this.rateCause(whole, excess);
    if (cause && cause.code !== 'unit-count') return [];
    const explained = ways.find((way) => this.rateCause(whole, excess - centsOf(way)));
    if (explained) return explained;
    const surplus = groups.flatMap((group) => group.slice(this.unitsOf(whole.circuitId)));
    return largerFirst(excess, excess - centsOf(surplus)) < 0 ? surplus : [];
  }

  /** The most units that the circuit has of any one element. */
  private unitsOf(circuitId: string): number {
    const lines = (this.ours.recurring.get(circuitId) ?? []).flatMap((charge) => charge.lines);
    const alike = groupBy(lines, ({ element, from }) => `${element} ${from ?? ''}`).values();
    return Math.max(1, ...[...alike].map((group) => group.reduce((sum, { quantity }) => sum + quantity, 0)));
  }

  private rateCause({ circuitId, charges }: OfCircuit, excess: bigint): Cause | undefined {
    const recurring = centsOf(charges.filter((charge) => this.isOfMonth(charge)));
    // What was booked may have been corrected since, and then today's elements and days do not explain it.
    if (recurring !== centsOf(this.ours.recurring.get(circuitId) ?? [])) return undefined;
    return this.causes.of(circuitId, recurring + excess);
  }

  private wrongAmount(whole: OfCircuit): Difference {
    const excess = excessOf(whole);
    const left = unpaired(whole);
    const cause = this.rateCause(whole, excess);
    const absent =
      left.lines.length === 0 ? left.charges : left.charges.filter(({ cents }) => cents === -excess).slice(0, 1);
    if (absent.length > 0 && (left.lines.length === 0 || !cause)) {
      const detail = `The bill lacks: ${absent.map(({ description }) => description).join('; ')}.`;
      return differenceOf('not-billed', whole, { detail });
    }
    const extra = left.charges.length === 0 ? left.lines : left.lines.filter(({ cents }) => cents === excess).slice(-1);
    const message = `The rest is right, but nothing here calls for ${describeLines(extra)}.`;
    const isExtra = extra.length > 0 && extra.length < whole.lines.length;
    const found = differenceOf('wrong-amount', whole, {
      cause: cause ?? (isExtra ? { code: 'extra-line', message } : null),
    });
    return { ...found, working: found.working || 'The tariff calls for no charge in this period.' };
  }
}
