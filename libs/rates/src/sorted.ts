/** Counts the items that pass a test, by binary search. All that pass must come before all that fail. */
export function countLeading<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Finds the last item that passes a test, under the same condition as `countLeading`. */
export const lastLeading = <Item>(items: readonly Item[], passes: (item: Item) => boolean): Item | undefined =>
  items[countLeading(items, passes) - 1];
