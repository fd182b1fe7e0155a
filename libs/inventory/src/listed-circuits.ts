/** Gathers a sheet's rows into circuits. Rows of one id are one circuit for as long as their dates overlap. */
import type { PlainDate } from '#calendar';
import { tariffOf, type Element, type EventOf, type Service } from '#contract';
import { lookOf } from '#findings';
import { groupBy } from '#outlook';
import { areSameElements, elementsIn } from './elements.js';
import type { Remarks } from './report.js';
import type { InventoryField, InventoryRow, RowValues } from './rows.js';

/** Stands in for the end of a circuit that has none. It sorts after every date. */
export const NEVER = '9999-12-31';

export const TRAITS = ['acna', 'ds1Equivalents', 'sharedWith', 'billing', 'minimumPeriodMonths'] as const;

export interface ListedCircuit {
  readonly row: number;
  readonly circuitId: string;
  readonly service: Service;
  readonly installedOn: PlainDate;
  readonly endsOn: PlainDate;
  readonly noticeOn?: PlainDate;
  readonly changedOn?: PlainDate;
  readonly planId?: string | null;
  readonly traits: Pick<EventOf<'circuit.added'>, (typeof TRAITS)[number]>;
  /** Its elements from each day on which a row starts or ends. The first is the day of its installation. */
  readonly stages: readonly { readonly on: PlainDate; readonly elements: Element[] }[];
}

type DatedRow = InventoryRow & { installedOn: PlainDate };

const endOf = ({ disconnectedOn = NEVER }: InventoryRow): PlainDate => disconnectedOn;
export const latest = (dates: readonly PlainDate[]): PlainDate => dates.reduce((a, b) => (a > b ? a : b));

/** The one value that some rows give a field. Rows may leave it out, but not contradict one another. */
export function agreed<Field extends InventoryField>(
  rows: readonly InventoryRow[],
  field: Field,
  subject: string,
  remarks: Remarks,
): RowValues[Field] {
  const [first, ...others] = rows.filter((row) => row[field] !== undefined);
  const other = others.find((row) => row[field] !== first?.[field]);
  if (first && other) remarks.refuse(other.number, field, `differs from row ${first.number}, of the same ${subject}`);
  return first?.[field];
}

/** A row with no date of its own is a further element of the circuit that the row before it began. */
function withDates(rows: readonly InventoryRow[], remarks: Remarks): DatedRow[] {
  let dated = rows.find(({ installedOn }) => installedOn !== undefined);
  return rows.flatMap((row) => {
    if (row.installedOn !== undefined) dated = row;
    const { installedOn, disconnectedOn } = dated ?? {};
    if (installedOn === undefined) remarks.lack(row.number, 'installedOn');
    else if (endOf(row) < installedOn)
      remarks.refuse(row.number, 'disconnectedOn', `${endOf(row)} is before the installation, on ${installedOn}`);
    else return [{ ...row, installedOn, disconnectedOn: row.disconnectedOn ?? disconnectedOn }];
    return [];
  });
}

/** Equal rows side by side are a circuit's two ends, as in a CSV of events. Far apart, one is likelier a copy. */
function checkRepeats(rows: readonly InventoryRow[], remarks: Remarks): void {
  const seen = new Map<string, number>();
  for (const { number, text } of rows) {
    const earlier = seen.get(text);
    if (earlier === number - 1) remarks.note(number, 'repeats the row above, and was counted as a further unit');
    else if (earlier !== undefined)
      remarks.refuse(number, undefined, `repeats row ${earlier}; remove it or, if it is a second end, move it there`);
    seen.set(text, number);
  }
}

function overlappingRuns(rows: readonly DatedRow[]): DatedRow[][] {
  const runs: DatedRow[][] = [];
  let [start, end] = ['', ''];
  for (const row of rows.toSorted((a, b) => a.installedOn.localeCompare(b.installedOn))) {
    if (row.installedOn >= end && row.installedOn !== start) {
      runs.push([]);
      start = row.installedOn;
    }
    runs.at(-1)?.push(row);
    end = latest([end, endOf(row)]);
  }
  return runs;
}

/** Each stage is worked out from all the rows, so a sheet whose ids are all alike must not be taken for one circuit. */
const MOST_ROWS = 1_000;

function circuitOf(rows: readonly DatedRow[], remarks: Remarks): ListedCircuit[] {
  const [first] = rows;
  if (!first) return [];
  const { number: row, circuitId, installedOn } = first;
  const shared = <Field extends InventoryField>(field: Field): RowValues[Field] =>
    agreed(rows, field, 'circuit', remarks);
  const service = shared('service');
  if (service === undefined) remarks.lack(row, 'service');
  if (rows.length > MOST_ROWS) remarks.refuse(row, 'circuitId', `"${circuitId}" has more than ${MOST_ROWS} rows`);
  if (service === undefined || rows.length > MOST_ROWS) return [];
  if (service === 'fiberconnect' && shared('ds1Equivalents') === undefined) remarks.lack(row, 'ds1Equivalents');
  const stranger = rows.find(
    ({ element }) => element && first.element && tariffOf(element) !== tariffOf(first.element),
  );
  if (stranger) remarks.refuse(stranger.number, 'element', `is of another tariff than row ${row}, of the same circuit`);

  const endsOn = latest(rows.map(endOf));
  const days = [...new Set(rows.flatMap((one) => [one.installedOn, endOf(one)]))].sort();
  const stages = days
    .filter((on) => on === installedOn || on < endsOn)
    .map((on) => {
      const inService = rows.filter((one) => one.installedOn <= on && (on < endOf(one) || on === endsOn));
      return { on, elements: elementsIn(service, inService, remarks) };
    })
    .filter(({ elements }, at, all) => at === 0 || !areSameElements(service, elements, all[at - 1]?.elements ?? []));
  if (stages.length > 1) remarks.note(row, "the circuit's rows start or end on different days, so its elements change");
  else if (rows.length > 1) remarks.note(row, 'the circuit has several rows, and each was read as one of its elements');
  const traits = Object.fromEntries(
    TRAITS.flatMap((name) => (shared(name) === undefined ? [] : [[name, shared(name)]])),
  );
  const changedOn = rows
    .flatMap((one) => one.changedOn ?? [])
    .sort()
    .at(-1);
  const [planId, noticeOn] = [shared('planId'), shared('noticeOn')];
  return [{ row, circuitId, service, installedOn, endsOn, noticeOn, changedOn, planId, traits, stages }];
}

/** Returns the circuits by the look of their id, and in order of date where an id is used again. */
export function listedCircuits(rows: readonly InventoryRow[], remarks: Remarks): Map<string, ListedCircuit[]> {
  const circuits = [...groupBy(rows, ({ circuitId }) => lookOf(circuitId))].map(([look, ofId]) => {
    checkRepeats(ofId, remarks);
    const [circuitId = ''] = ofId.map((row) => row.circuitId).sort();
    for (const row of ofId)
      if (row.circuitId !== circuitId) remarks.note(row.number, `"${row.circuitId}" was read as "${circuitId}"`);
    const runs = overlappingRuns(withDates(ofId, remarks));
    for (const [row] of runs.slice(1))
      if (row) remarks.note(row.number, 'the id is used again after a disconnect, so this is a new circuit');
    return [look, runs.flatMap((run) => circuitOf(run, remarks)).map((one) => ({ ...one, circuitId }))] as const;
  });
  return new Map(circuits);
}
