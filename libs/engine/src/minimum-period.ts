/** A circuit's minimum periods: how they start, and how they follow its units. minimum-period-charge.ts prices them. */
import type { Circuit, MinimumPeriod, UnitPeriod } from './circuit.js';
import type { Plan } from './plan.js';
import type { Account } from './rules.js';

const unitPeriodsOf = (circuit: Circuit): readonly UnitPeriod[] => circuit.traits?.unitPeriods ?? [];

function setUnitPeriods(circuit: Circuit, unitPeriods: readonly UnitPeriod[]): void {
  if (unitPeriods.length > 0 || unitPeriodsOf(circuit).length > 0) circuit.traits = { ...circuit.traits, unitPeriods };
}

/** Returns all of a circuit's periods, each with the positions that it covers. The one that ends last comes first. */
export function minimumPeriodsOf(circuit: Circuit): UnitPeriod[] {
  const { minimumPeriod, shape } = circuit;
  const whole = minimumPeriod === undefined ? [] : [{ ...minimumPeriod, from: 0, to: shape.units }];
  return [...whole, ...unitPeriodsOf(circuit)].sort((a, b) => (a.endsOn > b.endsOn ? -1 : Number(a.endsOn < b.endsOn)));
}

export function runningMinimumPeriods(account: Account, circuit: Circuit): UnitPeriod[] {
  if (runningMinimumPeriod(account, circuit) === undefined && unitPeriodsOf(circuit).length === 0) return [];
  return minimumPeriodsOf(circuit).filter(({ endsOn }) => account.today < endsOn);
}

/** Returns the period of the whole circuit, unless it has run out. */
export function runningMinimumPeriod(account: Account, circuit: Circuit): MinimumPeriod | undefined {
  const period = circuit.minimumPeriod;
  return period !== undefined && account.today < period.endsOn ? period : undefined;
}

/** Starts the period that a plan imposes on a circuit that joins it. It replaces the periods that end no later. */
export function startPeriodOfCircuit(account: Account, plan: Plan, circuit: Circuit): void {
  const period = account.rulesOf(plan).minimumPeriod?.(account, plan, circuit.establishedOn);
  if (period === undefined || period.endsOn <= account.today) return;
  setUnitPeriods(
    circuit,
    minimumPeriodsOf(circuit).filter(({ endsOn }) => endsOn > period.endsOn),
  );
  circuit.minimumPeriod = period;
}

/** Gives the last `units` of a circuit, which were added today, the period that its plan would give a new circuit. */
export function startPeriodOfExtraUnits(account: Account, circuit: Circuit, units: number): void {
  const plan = account.planOf(circuit);
  const period = plan && account.rulesOf(plan).minimumPeriod?.(account, plan, account.today);
  const to = circuit.shape.units;
  if (period !== undefined) setUnitPeriods(circuit, [...unitPeriodsOf(circuit), { ...period, from: to - units, to }]);
}

/** Ends the periods of positions that a circuit no longer has, so that a unit added there later does not inherit one. */
export function endPeriodsOfMissingUnits(circuit: Circuit): void {
  const cut = unitPeriodsOf(circuit).map((period) => ({ ...period, to: Math.min(period.to, circuit.shape.units) }));
  setUnitPeriods(
    circuit,
    cut.filter(({ from, to }) => from < to),
  );
}

/** Records the rates of the plan that a circuit is about to leave in the periods which that plan imposed. */
export function keepLastRates(account: Account, plan: Plan, circuit: Circuit): void {
  const withRates = <Period extends MinimumPeriod>(period: Period): Period =>
    period.planId === plan.id
      ? { ...period, lastRates: { basis: account.basisOf(circuit), on: account.today } }
      : period;
  circuit.minimumPeriod &&= withRates(circuit.minimumPeriod);
  setUnitPeriods(circuit, unitPeriodsOf(circuit).map(withRates));
}
