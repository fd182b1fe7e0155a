import type { PlainDate } from '#calendar';
import { AccountAggregate, type Postponed } from './account.js';
import type { Choices } from './choices.js';
import type { Circuit, CircuitTraits, MinimumPeriod } from './circuit.js';
import { runningMinimumPeriod } from './minimum-period.js';
import type { Plan } from './plan.js';
import type { Pricing } from './pricing.js';
import type { Tariffs } from './rules.js';
import { shapeFromKey, type Shape } from './shape.js';

/** Circuits make up nearly all of a snapshot, and every close reads and writes them, so they are stored by column. */
interface StoredCircuits {
  /** Each circuit's id and event id, joined into one string, because splitting it is quicker than parsing many. */
  ids: string;
  /** Five positions in `texts` for each circuit: those of its addedOn, establishedOn, shape key, planId and acna. */
  facts: number[];
  texts: (string | null)[];
  rare: [circuit: number, minimumPeriod: MinimumPeriod | null, traits: CircuitTraits | null][];
}

const FACTS_PER_CIRCUIT = 5;
/** No id holds a control character, and this is the only one in ASCII that JSON does not escape. */
const BETWEEN_IDS = '\x7f';

/** An account's state on a month's last day. It holds no rates: the fold looks them up by date in the rate book. */
export interface MonthEnd {
  date: PlainDate;
  plans: Plan[];
  marks: string[];
  postponed: Postponed[];
  circuits: Circuit[];
}

type Snapshot = Omit<MonthEnd, 'circuits'> & { circuits: StoredCircuits };

function storeCircuits(account: AccountAggregate): StoredCircuits {
  const ids: string[] = [];
  const stored: Omit<StoredCircuits, 'ids'> = { facts: [], texts: [], rare: [] };
  const positions = new Map<string | null, number>();
  const addFact = (text: string | null): void => {
    let position = positions.get(text);
    if (position === undefined) positions.set(text, (position = stored.texts.push(text) - 1));
    stored.facts.push(position);
  };
  for (const circuit of account.circuits.values()) {
    const minimumPeriod = runningMinimumPeriod(account, circuit);
    if (minimumPeriod ?? circuit.traits)
      stored.rare.push([ids.length / 2, minimumPeriod ?? null, circuit.traits ?? null]);
    ids.push(circuit.id, circuit.eventId);
    addFact(circuit.addedOn);
    addFact(circuit.establishedOn);
    addFact(circuit.shape.key);
    addFact(circuit.planId);
    addFact(circuit.acna ?? null);
  }
  return { ids: ids.join(BETWEEN_IDS), ...stored };
}

export function writeSnapshot(account: AccountAggregate): string {
  const { today: date, plans, marks, postponed } = account;
  const circuits = storeCircuits(account);
  return JSON.stringify({
    date,
    plans: [...plans.values()],
    marks: [...marks],
    postponed: [...postponed],
    circuits,
  } satisfies Snapshot);
}

function damaged(): never {
  throw new Error('The snapshot is damaged: its columns do not line up');
}

function restoreCircuits({ ids: joined, facts, texts, rare }: StoredCircuits): Circuit[] {
  const ids = joined.split(BETWEEN_IDS);
  const shapes = new Map<number | undefined, Shape>();
  const fact = (at: number): string | null | undefined => texts[facts[at] ?? damaged()];
  const circuits = Array.from({ length: facts.length / FACTS_PER_CIRCUIT }, (_, index): Circuit => {
    const at = index * FACTS_PER_CIRCUIT;
    let shape = shapes.get(facts[at + 2]);
    if (shape === undefined) shapes.set(facts[at + 2], (shape = shapeFromKey(fact(at + 2) ?? damaged())));
    return {
      id: ids[2 * index] ?? damaged(),
      eventId: ids[2 * index + 1] ?? damaged(),
      addedOn: fact(at) ?? damaged(),
      establishedOn: fact(at + 1) ?? damaged(),
      shape,
      planId: fact(at + 3) ?? null,
      acna: fact(at + 4) ?? undefined,
      minimumPeriod: undefined,
      traits: undefined,
    };
  });
  for (const [index, minimumPeriod, traits] of rare) {
    const circuit = circuits[index] ?? damaged();
    circuit.minimumPeriod = minimumPeriod ?? undefined;
    circuit.traits = traits ?? undefined;
  }
  return circuits;
}

export function readSnapshot(text: string): MonthEnd {
  const snapshot = JSON.parse(text) as Snapshot;
  return { ...snapshot, circuits: restoreCircuits(snapshot.circuits) };
}

/** A circuit needs no deep copy, because its traits and its minimum period are replaced and never changed in place. */
export function copyMonthEnd({ today: date, plans, marks, postponed, circuits }: AccountAggregate): MonthEnd {
  return {
    ...structuredClone({ date, plans: [...plans.values()], marks: [...marks], postponed: [...postponed] }),
    circuits: Array.from(circuits.values(), (circuit) => ({ ...circuit })),
  };
}

/** The aggregate takes the state over, so a state serves only once. */
export function resumeFrom(state: MonthEnd, tariffs: Tariffs, pricing: Pricing, choices: Choices): AccountAggregate {
  const account = new AccountAggregate(tariffs, pricing, choices, state.date);
  for (const plan of state.plans) account.addPlan(plan);
  for (const mark of state.marks) account.marks.add(mark);
  for (const circuit of state.circuits) account.addCircuit(circuit);
  for (const postponed of state.postponed) account.postpone(postponed);
  return account;
}
