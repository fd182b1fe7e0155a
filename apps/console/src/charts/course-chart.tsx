import type { ReactNode } from 'react';
import { Area, CartesianGrid, ComposedChart, Legend, Line, ReferenceLine, Scatter, XAxis, YAxis } from 'recharts';
import type { CourseMonth } from '#outlook';
import { rangeOf } from '../parts/plans-table.js';
import { dollars, figure } from '../words.js';
import { CHART, COUNT_AXIS, GRID, LEGEND, spanning, STILL, TIME_AXIS } from './style.js';
import { Tip } from './tip.js';

const isAveraged = ({ standing }: CourseMonth): boolean => standing?.countsLeft !== undefined;

/**
 * The units in service in a month. The plan's own count is preferred, because it may include equivalents or other
 * plans' circuits, unless that count is an average over the year.
 */
function inServiceIn(month: CourseMonth): number | undefined {
  if (month.status === 'ended') return undefined;
  return isAveraged(month) ? month.units : (month.standing?.counted ?? month.units);
}

function factsOf(month: CourseMonth): Record<string, ReactNode> {
  const { commitment, standing, review, penalties } = month;
  const inService = inServiceIn(month);
  return {
    'Units in service': inService === undefined ? 'The plan has ended' : figure(inService),
    "The year's average": standing && isAveraged(month) ? figure(standing.counted) : null,
    Commitment: commitment && figure(commitment),
    Range: standing && rangeOf(standing),
    Review: review && `${review.verdict} on ${review.on}, at ${figure(review.counted)}`,
    Penalties: penalties && dollars(penalties),
  };
}

/** The axis spans just the plotted figures, with a margin, because a range of 3% would vanish on an axis from zero. */
function axisFor(months: readonly CourseMonth[]): ReturnType<typeof spanning> {
  const figures = months
    .flatMap((month) => [
      inServiceIn(month),
      month.commitment,
      month.standing?.minimum,
      month.standing?.exactCeiling ?? month.standing?.ceiling,
      month.review?.counted,
    ])
    .filter((value) => value != null);
  const [least, most] = figures.length > 0 ? [Math.min(...figures), Math.max(...figures)] : [0, 0];
  const margin = Math.max((most - least) / 10, 0.5);
  return spanning(Math.max(0, least - margin), most + margin);
}

export function CourseChart({ months, lastBilled }: { months: CourseMonth[]; lastBilled: string }): ReactNode {
  const axis = axisFor(months);
  const [bottom, top] = axis.domain;
  const points = months.map((month) => {
    const { commitment, standing, review, penalties } = month;
    return {
      month: month.month,
      commitment,
      inService: inServiceIn(month),
      average: isAveraged(month) ? standing?.counted : undefined,
      range: standing && [standing.minimum, standing.exactCeiling ?? standing.ceiling ?? top],
      met: review?.verdict === 'met' ? review.counted : undefined,
      missed: review && review.verdict !== 'met' ? review.counted : undefined,
      penalty: penalties === null ? undefined : bottom,
    };
  });
  const has = (series: keyof (typeof points)[number]): boolean => points.some((point) => point[series] != null);
  const steps = { ...STILL, type: 'stepAfter', dot: false, activeDot: false, legendType: 'plainline' } as const;
  return (
    <ComposedChart {...CHART} height={280} data={points} aria-label="In service against the commitment">
      <CartesianGrid {...GRID} />
      <XAxis {...TIME_AXIS} dataKey="month" />
      <YAxis {...COUNT_AXIS} {...axis} tickFormatter={figure} padding={{ bottom: 10 }} />
      <Tip points={months} factsOf={factsOf} />
      <Legend {...LEGEND} />
      {has('range') && (
        <Area {...steps} name="Range" dataKey="range" legendType="square" stroke="var(--range)" fill="var(--range)" />
      )}
      {has('commitment') && (
        <Line {...steps} name="Commitment" dataKey="commitment" stroke="var(--good)" strokeDasharray="5 3" />
      )}
      <Line {...steps} name="Units in service" dataKey="inService" stroke="var(--accent)" strokeWidth={2} />
      {has('average') && <Line {...steps} name="The year's average" dataKey="average" stroke="var(--quiet)" />}
      {has('met') && <Scatter {...STILL} name="Review met" dataKey="met" fill="var(--good)" />}
      {has('missed') && (
        <Scatter
          {...STILL}
          name="Review outside the range"
          dataKey="missed"
          fill="var(--warning)"
          shape="diamond"
          legendType="diamond"
        />
      )}
      {has('penalty') && (
        <Scatter {...STILL} name="Penalty" dataKey="penalty" fill="var(--bad)" shape="triangle" legendType="triangle" />
      )}
      <ReferenceLine
        x={lastBilled}
        stroke="var(--quiet)"
        strokeDasharray="2 3"
        label={{ value: 'forecast →', position: 'insideTopLeft', fill: 'var(--quiet)', fontSize: 12 }}
      />
    </ComposedChart>
  );
}
