/** Prices a circuit's month in the ways that billing systems get it wrong, to find one that gives the billed amount. */
import { DAYS_PER_MONTH, describeMonths, lastOfMonth } from '#calendar';
import type { Line, Service } from '#contract';
import { describeUnits, distinct, shapeOf, type RateBasis } from '#engine';
import { dollars, money, toAmount, toCents, ZERO, type Money } from '#money';
import { FILED_ROWS, type Edition, type RateTable } from '#rates';
import type { Expectation, RecurringCharge } from './expectation.js';
import type { Cause } from './report.js';

/** Other rates to try. Without `tables`, they are the circuit's own. */
interface Supposition {
  readonly code: Cause['code'];
  readonly rates: string;
  readonly tables?: RateBasis['tables'];
  readonly edition: Edition;
}

interface Term {
  readonly line: Line;
  readonly rate: Money;
  readonly days: number;
}

const OFF_PLAN: RateBasis['tables'][] = [
  [{ plan: 'month-to-month' }],
  [{ plan: 'monthly-extension' }, { plan: 'month-to-month' }],
];

const TERM_TABLES: RateTable[] = distinct(
  FILED_ROWS.flatMap(({ plan, termYears, level }) => (termYears === undefined ? [] : [{ plan, termYears, level }])),
);

const nameOf = ({ plan, termYears, level }: RateTable): string =>
  `the ${String(termYears)}-year ${plan} rate${level === undefined ? '' : ` for a commitment from ${level}`}`;

const centsIn = (value: Money): bigint => toCents(toAmount(value));

/** A bill may round once, as we do, or each line, or each unit. */
function totalsOf(terms: readonly Term[]): bigint[] {
  let [rateDays, byLine, byUnit] = [ZERO, 0n, 0n];
  for (const { line, rate, days } of terms) {
    const unitDays = rate.times(days);
    rateDays = rateDays.plus(unitDays.times(line.quantity));
    byLine += centsIn(unitDays.times(line.quantity).div(DAYS_PER_MONTH));
    byUnit += centsIn(unitDays.div(DAYS_PER_MONTH)) * BigInt(line.quantity);
  }
  return [centsIn(rateDays.div(DAYS_PER_MONTH)), byLine, byUnit];
}

const formulaOf = (terms: readonly Term[]): string =>
  terms
    .map(
      ({ line, rate, days }) =>
        `${dollars(rate)} x ${describeUnits(line.quantity, line.element)} x ${describeMonths(days)}`,
    )
    .join(' + ');

/** If the circuit was in service for part of the month, returns its last stretch as a whole month. */
function asWholeMonth(terms: readonly Term[]): Term[] | undefined {
  const stretches = new Map(terms.map(({ line, days }) => [line.from ?? '', days]));
  if ([...stretches.values()].reduce((sum, days) => sum + days, 0) >= DAYS_PER_MONTH) return undefined;
  const last = [...stretches.keys()].sort().at(-1);
  return terms.filter(({ line }) => line.from === last).map((term) => ({ ...term, days: DAYS_PER_MONTH }));
}

export class Causes {
  /** Circuits with the same plans, elements and days share their answers. */
  private readonly answers = new Map<string, Map<bigint, Cause>>();

  constructor(private readonly ours: Expectation) {}

  /** The likely cause of a circuit's recurring charges coming to this amount. */
  of(circuitId: string, cents: bigint): Cause | undefined {
    const charges = this.ours.recurring.get(circuitId) ?? [];
    const service = this.ours.circuits.get(circuitId)?.service;
    if (service === undefined || charges.length === 0 || charges.some(({ isDaily }) => isDaily)) return undefined;
    const key = JSON.stringify([service, charges.map(({ planId, lines }) => [planId, lines])]);
    let answers = this.answers.get(key);
    if (answers === undefined) this.answers.set(key, (answers = this.workOut(service, charges)));
    return answers.get(cents);
  }

  /** Where two causes give one amount, the simpler is kept. */
  private workOut(service: Service, charges: readonly RecurringCharge[]): Map<bigint, Cause> {
    const answers = new Map<bigint, Cause>();
    const own = charges.flatMap(({ lines }) =>
      lines.map((line) => ({ line, rate: money(line.rate), days: line.days ?? 0 })),
    );
    const offer = (code: Cause['code'], words: string, terms: readonly Term[] | undefined): void => {
      if (terms === undefined) return;
      const cause = { code, message: `${words}: ${formulaOf(terms)}.` };
      for (const cents of totalsOf(terms)) if (!answers.has(cents)) answers.set(cents, cause);
    };
    offer('part-month-billed-whole', 'A part month billed whole', asWholeMonth(own));
    const repriced = this.suppositions(charges).flatMap((supposed) => {
      const terms = this.reprice(service, charges, supposed);
      // Rates that equal ours explain nothing.
      return terms?.some(({ line, rate }) => !rate.eq(line.rate)) ? [{ ...supposed, terms }] : [];
    });
    for (const { code, rates, terms } of repriced) offer(code, `Billed at ${rates}`, terms);
    for (const [at, term] of own.entries()) {
      for (const change of [1, -1]) {
        const line = { ...term.line, quantity: term.line.quantity + change };
        const terms = own.with(at, { ...term, line }).filter((each) => each.line.quantity > 0);
        const words = `Billed for ${describeUnits(1, line.element)} too ${change > 0 ? 'many' : 'few'}`;
        if (terms.length > 0) offer('unit-count', words, terms);
      }
    }
    for (const { code, rates, terms } of repriced)
      offer(code, `A part month billed whole, and at ${rates}`, asWholeMonth(terms));
    return answers;
  }

  private tablesOf(planId: string | null): RateBasis['tables'] | undefined {
    return planId === null ? undefined : this.ours.fold.basisOfPlan(planId)?.tables;
  }

  private suppositions(charges: readonly RecurringCharge[]): Supposition[] {
    const { book } = this.ours.fold.pricing;
    const edition = book.editionOn(lastOfMonth(this.ours.period));
    const own = charges.map(({ planId }) => this.tablesOf(planId)?.[0]).findLast((table) => table !== undefined);
    const offPlan = OFF_PLAN.map((tables): Supposition => {
      const rates = tables.length === 1 ? 'the month-to-month rate' : 'the monthly extension rate';
      return { code: 'month-to-month-rate', rates, tables, edition };
    });
    // Going back from the period, the first edition to give an amount is the last one in which that rate held.
    const replaced = book.publications.slice(0, edition).map(({ effectiveOn }, at): Supposition => {
      return { code: 'replaced-rate', rates: `the rate that was replaced on ${effectiveOn}`, edition: at };
    });
    const later = book.publications.map(({ effectiveOn }, at): Supposition => {
      const rates = `the rate published for ${effectiveOn}, which does not apply to all these days of this circuit`;
      return { code: 'later-rate', rates, edition: at + 1 };
    });
    const distance = ({ termYears, level }: RateTable): number =>
      Number(termYears !== own?.termYears) + Number(level !== own?.level);
    const otherTables = TERM_TABLES.toSorted((a, b) => distance(a) - distance(b)).map((table): Supposition => {
      const code = table.termYears === own?.termYears ? 'other-level' : 'other-term';
      return { code, rates: nameOf(table), tables: [table], edition };
    });
    return [...(own ? offPlan : []), ...replaced.reverse(), ...otherTables, ...later];
  }

  private reprice(service: Service, charges: readonly RecurringCharge[], supposed: Supposition): Term[] | undefined {
    const terms: Term[] = [];
    for (const { planId, lines } of charges) {
      const tables = supposed.tables ?? this.tablesOf(planId) ?? [{ plan: 'month-to-month' }];
      const basis = { tables, recurringClause: '', nonrecurringClause: '' };
      const list = this.ours.fold.pricing.list(basis, 'monthly', supposed.edition);
      for (const line of lines) {
        const { total, missing } = list.priceOf(shapeOf(service, [{ ...line, quantity: 1 }]));
        if (missing.length > 0) return undefined;
        terms.push({ line, rate: total, days: line.days ?? 0 });
      }
    }
    return terms;
  }
}
