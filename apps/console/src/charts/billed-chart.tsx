import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { Bar, BarChart, CartesianGrid, Legend, XAxis, YAxis } from 'recharts';
import { dollars } from '../words.js';
import { CHART, DOLLAR_AXIS, GRID, LEGEND, spanning, STILL, TIME_AXIS, wholeDollars } from './style.js';
import { Tip } from './tip.js';

export type BilledMonth = Record<'period' | 'charges' | 'penalties' | 'corrections', string>;

const SERIES = [
  { name: 'Charges', field: 'charges', fill: 'var(--accent)' },
  { name: 'Penalties', field: 'penalties', fill: 'var(--bad)' },
  { name: 'Corrections', field: 'corrections', fill: 'var(--warning)' },
] as const;

/** How far the stacks reach below zero with `Math.min`, or above it with `Math.max`. */
function furthest(months: readonly BilledMonth[], pick: typeof Math.min): number {
  const stackOf = (month: BilledMonth): number =>
    SERIES.reduce((sum, { field }) => sum + pick(0, wholeDollars(month[field])), 0);
  return pick(0, ...months.map(stackOf));
}

interface BilledChartProps {
  readonly months: BilledMonth[];
  readonly addressOfMonth: (period: string) => string;
}

export function BilledChart({ months, addressOfMonth }: BilledChartProps): ReactNode {
  const navigate = useNavigate();
  const open = ({ activeLabel }: { activeLabel?: string | number }): void => {
    if (activeLabel !== undefined) void navigate(addressOfMonth(String(activeLabel)));
  };
  return (
    <BarChart {...CHART} height={220} data={months} stackOffset="sign" onClick={open} aria-label="Billed by month">
      <CartesianGrid {...GRID} />
      <XAxis {...TIME_AXIS} dataKey="period" />
      <YAxis {...DOLLAR_AXIS} {...spanning(furthest(months, Math.min), furthest(months, Math.max))} />
      <Tip
        points={months}
        factsOf={(month) => Object.fromEntries(SERIES.map(({ name, field }) => [name, dollars(month[field])]))}
      />
      <Legend {...LEGEND} />
      {SERIES.map(({ name, field, fill }) => (
        <Bar
          {...STILL}
          key={name}
          name={name}
          fill={fill}
          stackId="all"
          maxBarSize={36}
          dataKey={(month: BilledMonth) => wholeDollars(month[field])}
        />
      ))}
    </BarChart>
  );
}
