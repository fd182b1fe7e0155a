import { tariffOf, type Element, type ElementName, type RatedItem, type Service, type TariffName } from '#contract';
import { ELEMENT_KEY_NAMES, significantKeys } from '#rates';

/** Some units of one thing that has a rate: an element, or a piece of one-off work. */
export type Item = Omit<Element, 'element'> & { element: RatedItem };

/** All that a circuit's price depends on. Circuits of the same shape share one, and are priced once. */
export interface Shape {
  readonly key: string;
  readonly service: Service;
  readonly tariff: TariffName;
  readonly items: readonly Item[];
  readonly units: number;
}

const MOST_SHAPES_KEPT = 50_000;
const shapes = new Map<string, Shape>();
/** By the items as they were ordered, before keys of no significance are dropped. */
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
const spellingOf = (item: Item): string => ITEM_FIELDS.map((name) => item[name]).join();

export function shapeOf(service: Service, items: readonly Item[]): Shape {
  const spelling = `${service};${items.map(spellingOf).join(';')}`;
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

/** The units of `shape` left over once they are paired with those of `other`, by element name and in listed order. */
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
