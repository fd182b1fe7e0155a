import type { PlainDate } from '#calendar';
import { Account, type Postponed } from './account.js';
import type { Circuit, CircuitTraits, MinimumPeriod } from './circuit.js';
import { runningMinimumPeriod } from './minimum-period.js';
import type { Plan, Tariffs } from './plan.js';
import type { Pricing } from './pricing.js';
import { shapeFromKey, type Shape } from './shape.js';

/** Circuits are nearly all of a snapshot, so each is a tuple, and names its shape by position. */
type StoredCircuit = [
  id: string,
  eventId: string,
  addedOn: PlainDate,
  establishedOn: PlainDate,
  shape: number,
  planId: string | null,
  acna: string | null,
  minimumPeriod?: MinimumPeriod | null,
  traits?: CircuitTraits | null,
];

/** Rates are not here: they are looked up by date, from the publications. */
interface Snapshot {
  date: PlainDate;
  plans: Plan[];
  marks: string[];
  postponed: Postponed[];
  shapes: string[];
  circuits: StoredCircuit[];
}

export function writeSnapshot(account: Account): string {
  const shapes = new Map<string, number>();
  const circuits: StoredCircuit[] = [];
  for (const circuit of account.circuits.values()) {
    const { id, eventId, addedOn, establishedOn, planId, acna, traits } = circuit;
    let shape = shapes.get(circuit.shape.key);
    if (shape === undefined) shapes.set(circuit.shape.key, (shape = shapes.size));
    const stored: StoredCircuit = [id, eventId, addedOn, establishedOn, shape, planId, acna ?? null];
    const minimumPeriod = runningMinimumPeriod(account, circuit);
    if (minimumPeriod !== undefined || traits !== undefined) stored.push(minimumPeriod ?? null, traits ?? null);
    circuits.push(stored);
  }
  const { today: date, plans, marks, postponed } = account;
  const snapshot: Snapshot = {
    date,
    plans: [...plans.values()],
    marks: [...marks],
    postponed,
    shapes: [...shapes.keys()],
    circuits,
  };
  return JSON.stringify(snapshot);
}

function restoreCircuit(stored: StoredCircuit, shapes: readonly Shape[]): Circuit {
  const shape = shapes[stored[4]];
  if (shape === undefined) throw new Error(`The snapshot has no shape for circuit ${stored[0]}`);
  return {
    id: stored[0],
    eventId: stored[1],
    addedOn: stored[2],
    establishedOn: stored[3],
    shape,
    planId: stored[5],
    acna: stored[6] ?? undefined,
    minimumPeriod: stored[7] ?? undefined,
    traits: stored[8] ?? undefined,
  };
}

export function readSnapshot(text: string, tariffs: Tariffs, pricing: Pricing): Account {
  const snapshot = JSON.parse(text) as Snapshot;
  const account = new Account(tariffs, pricing, snapshot.date);
  const shapes = snapshot.shapes.map(shapeFromKey);
  for (const plan of snapshot.plans) account.addPlan(plan);
  for (const mark of snapshot.marks) account.marks.add(mark);
  for (const stored of snapshot.circuits) account.addCircuit(restoreCircuit(stored, shapes));
  account.postponed = snapshot.postponed;
  return account;
}
