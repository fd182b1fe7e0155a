import { toCents } from '#money';

/** This rounded number is only for sizing bars. Every amount that is shown as text comes from the exact string. */
export const wholeDollars = (amount: string): number => Number(toCents(amount) / 100n);

const compact = new Intl.NumberFormat('en-US', {
  style: 'currency',
  currency: 'USD',
  notation: 'compact',
  minimumFractionDigits: 0,
  maximumFractionDigits: 2,
});

export const CHART = { responsive: true, width: '100%', margin: { top: 8, right: 12, bottom: 0, left: 0 } } as const;
export const GRID = { vertical: false, stroke: 'var(--line)' } as const;

const AXIS = { tick: { fill: 'var(--quiet)', fontSize: 12 }, tickLine: false, stroke: 'var(--line)' } as const;
export const TIME_AXIS = { ...AXIS, minTickGap: 32 } as const;
export const COUNT_AXIS = { ...AXIS, axisLine: false, width: 56, allowDecimals: false } as const;
export const DOLLAR_AXIS = { ...COUNT_AXIS, tickFormatter: (value: number): string => compact.format(value) };

const MOST_STEPS = 5;

/**
 * Makes an axis from `least` to `most`, with ticks at round figures. The bottom is not rounded down to a tick, so a
 * small credit takes little room.
 */
export function spanning(least: number, most: number): { domain: [number, number]; ticks: number[] } {
  const rough = Math.max((most - least) / MOST_STEPS, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((times) => times * power >= rough) ?? 10);
  const [first, last] = [Math.ceil(least / step), Math.ceil(Math.max(most, least + 1) / step)];
  const ticks = Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
  return { domain: [least, last * step], ticks };
}

export const LEGEND = { iconSize: 10, itemSorter: null, labelStyle: { color: 'var(--quiet)' } } as const;
export const STILL = { isAnimationActive: false } as const;
