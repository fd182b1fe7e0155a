/** Makes a circuit's elements from its rows, and compares lists of elements as the tariff does. */
import { elementsOf, isPricedByMile, type Element, type ElementName, type Service } from '#contract';
import { groupBy } from '#outlook';
import { ELEMENT_KEY_NAMES, FILED_ROWS, significantKeys } from '#rates';
import type { Remarks } from './report.js';
import type { InventoryRow } from './rows.js';

const filedRows = groupBy(FILED_ROWS, ({ service, element }) => `${service}|${element}`);

/** The mileage that joins the ends of a circuit, by the element at an end. */
const MILEAGE: Partial<Record<ElementName, ElementName>> = {
  'channel-termination': 'channel-mileage',
  'first-four-channels': 'channel-mileage',
  'entrance-facility': 'direct-trunked-transport',
  'entrance-facility-2-wire': 'direct-trunked-transport',
  'entrance-facility-4-wire': 'direct-trunked-transport',
};

/** The keys without which the filed tables have no rate. Only some states have bands. */
function keysNeeded(
  service: Service,
  element: ElementName,
  { state, cdl }: InventoryRow,
): (typeof ELEMENT_KEY_NAMES)[number][] {
  const filed = filedRows.get(`${service}|${element}`) ?? [];
  return ELEMENT_KEY_NAMES.filter((name) =>
    filed.some((row) => row[name] !== undefined && (name !== 'band' || (row.state === state && row.cdl === cdl))),
  );
}

function elementFrom(service: Service, element: ElementName, row: InventoryRow, remarks: Remarks): Element {
  for (const name of keysNeeded(service, element, row))
    if (row[name] === undefined) remarks.lack(row.number, name, `is needed to price ${element}`);
  const priced = { element, quantity: row.quantity ?? 1, ...significantKeys(service, element, row) };
  if (!isPricedByMile(element)) return priced;
  if (row.miles === undefined) remarks.lack(row.number, 'miles', `is needed to price ${element}`);
  else if (!Number.isInteger(row.miles)) remarks.note(row.number, 'miles were rounded up to the next whole mile');
  return { ...priced, miles: Math.ceil(row.miles ?? 0) };
}

/** Two ends each give the length of the whole circuit, so their miles make one element and are not added up. */
function mileageOf(service: Service, rows: readonly InventoryRow[], remarks: Remarks): Element[] {
  const unmeasured = rows.find(({ element }) => element && MILEAGE[element]);
  if (unmeasured && rows.every(({ miles }) => miles === undefined))
    remarks.note(unmeasured.number, 'gives no miles, so the circuit has no mileage');
  const measured = rows.filter(({ element, miles = 0 }) => miles > 0 && element && !isPricedByMile(element));
  const end = measured.find(({ element }) => element && MILEAGE[element]);
  const mileage = end?.element && MILEAGE[end.element];
  if (!end || !mileage || rows.some(({ element }) => element === mileage)) {
    for (const { number, element = '' } of measured)
      remarks.note(number, `miles were ignored, since ${element} is not priced by the mile`);
    return [];
  }
  const other = measured.find(({ element, miles }) => element === end.element && miles !== end.miles);
  if (other) remarks.refuse(other.number, 'miles', `differs from row ${end.number}, the circuit's other end`);
  remarks.note(end.number, `the miles were made one ${mileage} element of the circuit`);
  return [elementFrom(service, mileage, { ...end, quantity: 1 }, remarks)];
}

const kindOf = (service: Service, item: Element): string =>
  JSON.stringify([item.element, significantKeys(service, item.element, item), item.miles]);

/** Adds up equal elements and sorts them, so that the order of a sheet's rows changes no event. */
function tidied(service: Service, elements: readonly Element[]): [kind: string, element: Element][] {
  const kinds = new Map<string, Element>();
  for (const element of elements) {
    const kind = kindOf(service, element);
    kinds.set(kind, { ...element, quantity: element.quantity + (kinds.get(kind)?.quantity ?? 0) });
  }
  return [...kinds].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** The elements of a circuit while these rows are in service. */
export function elementsIn(service: Service, rows: readonly InventoryRow[], remarks: Remarks): Element[] {
  const offered = elementsOf(service);
  if (offered.length === 0) return [];
  const listed = rows.flatMap((row) => {
    const { element = offered.length === 1 ? offered[0] : undefined } = row;
    if (element !== undefined && offered.includes(element)) return [elementFrom(service, element, row, remarks)];
    if (element === undefined) remarks.lack(row.number, 'element', 'is not given', offered);
    else remarks.refuse(row.number, 'element', `${service} has no ${element}, but only ${offered.join(', ')}`);
    return [];
  });
  return tidied(service, [...listed, ...mileageOf(service, rows, remarks)]).map(([, element]) => element);
}

export function areSameElements(service: Service, a: readonly Element[], b: readonly Element[]): boolean {
  const spelt = (list: readonly Element[]): string =>
    tidied(service, list)
      .map(([kind, { quantity }]) => `${kind}${quantity}`)
      .join();
  return spelt(a) === spelt(b);
}

/** A change is charged for the units that it lists last, so the units that the circuit already has must come first. */
export function keptFirst(service: Service, before: readonly Element[], after: readonly Element[]): Element[] {
  const wanted = new Map(tidied(service, after));
  const kept = before.flatMap((old) => {
    const kind = kindOf(service, old);
    const left = wanted.get(kind);
    if (left === undefined || left.quantity === 0) return [];
    const quantity = Math.min(old.quantity, left.quantity);
    wanted.set(kind, { ...left, quantity: left.quantity - quantity });
    return [{ ...left, quantity }];
  });
  return [...kept, ...[...wanted.values()].filter(({ quantity }) => quantity > 0)];
}
