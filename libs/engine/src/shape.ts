import { tariffOf, type Element, type ElementName, type RatedItem, type Service, type TariffName } from '#contract';
import { ELEMENT_KEY_NAMES, significantKeys } from '#rates';

/** A quantity of one element, or of one kind of one-off work. */
export type Item = Omit<Element, 'element'> & { element: RatedItem };

/**
 * A circuit's service and elements, which decide its price on given rates. Equal circuits share one shape, so they are
 * priced once.
 */
export interface Shape {
  readonly key: string;
  readonly service: Service;
  readonly tariff: TariffName;
  readonly items: readonly Item[];
  readonly units: number;
}

const MOST_SHAPES_KEPT = 50_000;
const shapes = new Map<string, Shape>();
/** A second cache, keyed by the items as the event gave them, before the keys that affect no rate are dropped. */
const shapesAsOrdered = new Map<string, Shape>();

function makeRoom(): void {
  if (shapes.size + shapesAsOrdered.size < MOST_SHAPES_KEPT) return;
  shapes.clear();
  shapesAsOrdered.clear();
}

export function shapeFromKey(key: string): Shape {
  let shape = shapes.get(key);
  if (shape === undefined) {
    const [service, items] = JSON.parse(key) as [Service, Item[]];
    shape = {
      key,
      service,
      tariff: tariffOf(items[0]?.element),
      items,
      units: items.reduce((sum, item) => sum + item.quantity, 0),
    };
    makeRoom();
    shapes.set(key, shape);
  }
  return shape;
}

const ITEM_FIELDS = ['element', 'quantity', 'miles', ...ELEMENT_KEY_NAMES] as const;

/** This runs for every circuit that is added, and so it makes no arrays. */
function spellingOf(service: Service, items: readonly Item[]): string {
  let spelling: string = service;
  for (const item of items) for (const name of ITEM_FIELDS) spelling += `,${String(item[name] ?? '')}`;
  return spelling;
}

export function shapeOf(service: Service, items: readonly Item[]): Shape {
  const spelling = spellingOf(service, items);
  let shape = shapesAsOrdered.get(spelling);
  if (shape === undefined) {
    const significant = items.map((item) => {
      const { element, miles, quantity } = item;
      return { element, ...significantKeys(service, element, item), miles, quantity };
    });
    makeRoom();
    shapesAsOrdered.set(spelling, (shape = shapeFromKey(JSON.stringify([service, significant]))));
  }
  return shape;
}

export const unitsOf = (shape: Shape, element: ElementName): number =>
  shape.items.reduce((sum, item) => (item.element === element ? sum + item.quantity : sum), 0);

/**
 * Pairs the units of two shapes by element name, in listed order, and returns the units of `shape` that are left over.
 */
export function unpairedUnits(shape: Shape, other: Shape): Shape | undefined {
  const partners = new Map<RatedItem, number>();
  for (const { element, quantity } of other.items) partners.set(element, (partners.get(element) ?? 0) + quantity);
  const unpaired = shape.items.flatMap((item) => {
    const available = partners.get(item.element) ?? 0;
    partners.set(item.element, Math.max(0, available - item.quantity));
    return item.quantity > available ? [{ ...item, quantity: item.quantity - available }] : [];
  });
  return unpaired.length > 0 ? shapeOf(shape.service, unpaired) : undefined;
}

/** Returns the units that a shape lists from position `from` (the first is 0) to before `to`. */
export function unitsBetween(shape: Shape, from: number, to: number): Shape {
  let end = 0;
  const items = shape.items.flatMap((item) => {
    const start = end;
    end += item.quantity;
    const quantity = Math.min(end, to) - Math.max(start, from);
    return quantity > 0 ? [{ ...item, quantity }] : [];
  });
  return shapeOf(shape.service, items);
}
