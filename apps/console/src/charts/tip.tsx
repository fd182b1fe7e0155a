import type { ReactNode } from 'react';
import { Tooltip } from 'recharts';
import { Facts } from '../parts/layout.js';
import { STILL } from './style.js';

interface TipProps<Point> {
  readonly points: readonly Point[];
  readonly factsOf: (point: Point) => Record<string, ReactNode>;
}

/** A tooltip that follows the pointer, or the arrow keys while the chart has the focus. */
export function Tip<Point>({ points, factsOf }: TipProps<Point>): ReactNode {
  const content = ({ activeIndex, label }: { activeIndex?: string | number | null; label?: ReactNode }): ReactNode => {
    const point = activeIndex == null ? undefined : points[Number(activeIndex)];
    return (
      point && (
        <div className="tip" role="status">
          <strong>{label}</strong>
          <Facts facts={factsOf(point)} />
        </div>
      )
    );
  };
  return <Tooltip {...STILL} cursor={{ fill: 'var(--wash)', stroke: 'var(--line)' }} content={content} />;
}
