import { useEffect, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { Bar, BarChart, CartesianGrid, Legend, useActiveTooltipLabel, XAxis, YAxis } from 'recharts';
import { dollars } from '../words.js';
import { CHART, DOLLAR_AXIS, GRID, LEGEND, spanning, STILL, TIME_AXIS, wholeDollars } from './style.js';
import { Tip } from './tip.js';

export interface BilledMonth extends Record<'total' | 'charges' | 'penalties' | 'adjustments' | 'corrections', string> {
  readonly period: string;
  readonly isClosed: boolean;
}

const SERIES = [
  { name: 'Charges', field: 'charges', fill: 'var(--accent)' },
  { name: 'Penalties', field: 'penalties', fill: 'var(--bad)' },
  { name: 'Adjustments', field: 'adjustments', fill: 'var(--good)' },
  { name: 'Corrections', field: 'corrections', fill: 'var(--warning)' },
] as const;

/** How far the stacked bars reach: below zero when `pick` is `Math.min`, and above zero when it is `Math.max`. */
function furthest(months: readonly BilledMonth[], pick: typeof Math.min): number {
  const stackOf = (month: BilledMonth): number =>
    SERIES.reduce((sum, { field }) => sum + pick(0, wholeDollars(month[field])), 0);
  return pick(0, ...months.map(stackOf));
}

interface BilledChartProps {
  readonly months: BilledMonth[];
  readonly addressOfMonth: (period: string) => string;
}

/** A month that is partly closed has no total yet. */
function factsOf(month: BilledMonth): Record<string, string> {
  const parts = SERIES.filter(({ field }) => month[field] !== '0.00');
  return {
    ...Object.fromEntries(parts.map(({ name, field }) => [name, dollars(month[field])])),
    Billed: month.isClosed ? dollars(month.total) : 'not in full yet',
  };
}

/** Reports the month that the arrow keys have reached, which only a child of the chart can know. */
function ActiveMonth({ onChange }: { onChange: (period?: string | number) => void }): ReactNode {
  const period = useActiveTooltipLabel();
  useEffect(() => onChange(period), [onChange, period]);
  return null;
}

export function BilledChart({ months, addressOfMonth }: BilledChartProps): ReactNode {
  const navigate = useNavigate();
  const [active, setActive] = useState<string | number>();
  const open = (period?: string | number): void => {
    if (period !== undefined) void navigate(addressOfMonth(String(period)));
  };
  const points = months.map((month) => ({ ...month, fillOpacity: month.isClosed ? 1 : 0.4 }));
  return (
    <div className="linked-bars" onKeyDown={({ key }) => key === 'Enter' && open(active)}>
      <BarChart
        {...CHART}
        height={240}
        data={points}
        stackOffset="sign"
        onClick={({ activeLabel }) => open(activeLabel)}
        aria-label="Billed by month"
      >
        <CartesianGrid {...GRID} />
        <XAxis {...TIME_AXIS} dataKey="period" />
        <YAxis {...DOLLAR_AXIS} {...spanning(furthest(months, Math.min), furthest(months, Math.max))} />
        <Tip points={months} factsOf={factsOf} />
        <ActiveMonth onChange={setActive} />
        <Legend {...LEGEND} />
        {SERIES.map(({ name, field, fill }) => (
          <Bar
            {...STILL}
            key={name}
            name={name}
            fill={fill}
            stackId="all"
            maxBarSize={36}
            onClick={({ payload }, _at, event) => {
              // The chart's own handler knows the month only after a hover, and a tap has none.
              event.stopPropagation();
              open((payload as BilledMonth).period);
            }}
            dataKey={(month: BilledMonth) => wholeDollars(month[field])}
          />
        ))}
      </BarChart>
      <p className="quiet">
        A bar opens its entries.
        {months.some(({ isClosed }) => !isClosed) && ' A pale one is a month that is partly closed.'}
      </p>
    </div>
  );
}
