import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, XAxis, YAxis } from 'recharts';
import type { LeavingCost } from '#outlook';
import { dollars } from '../words.js';
import { CHART, DOLLAR_AXIS, GRID, spanning, STILL, TIME_AXIS, wholeDollars } from './style.js';
import { Tip } from './tip.js';

const heightOf = ({ amount }: LeavingCost): number => (amount === null ? 0 : wholeDollars(amount));

export const LeavingChart = ({ costs }: { costs: LeavingCost[] }): ReactNode => (
  <BarChart {...CHART} height={240} data={costs} aria-label="Cost of leaving">
    <CartesianGrid {...GRID} />
    <XAxis {...TIME_AXIS} dataKey="on" />
    <YAxis {...DOLLAR_AXIS} {...spanning(0, Math.max(...costs.map(heightOf)))} />
    <Tip points={costs} factsOf={({ amount }) => ({ Cost: amount === null ? 'unrated' : dollars(amount) })} />
    <Bar {...STILL} fill="var(--accent)" maxBarSize={36} dataKey={heightOf} />
  </BarChart>
);
