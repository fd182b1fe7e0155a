import type { ReactNode } from 'react';
import { Empty } from './states.js';

/** `figure` is set flush right, `date` never wraps, and `prose` takes the spare width. */
export type Column<Row> = readonly [title: string, cell: (row: Row) => ReactNode, style?: 'figure' | 'date' | 'prose'];

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  /** The text to show when there are no rows. */
  readonly empty?: string;
  /** Limits the table's height to about ten rows, and lets the rest scroll. */
  readonly short?: boolean;
  /** Picks the rows that no longer count, which are dimmed and have their amount struck out. */
  readonly isStruck?: (row: Row) => boolean;
}

/** On a phone, a table of more columns than this shows each row as a card, so that no amount is off the screen. */
const COLUMNS_ON_A_PHONE = 3;

export function Table<Row>({ label, rows, columns, empty, short, isStruck }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty && <Empty>{empty}</Empty>;
  const shown = columns.filter((column) => column !== false);
  const isWide = shown.length > COLUMNS_ON_A_PHONE || shown.some(([, , style]) => style === 'prose');
  // The wrapper can take the focus, so that the arrow keys can scroll a table that is too wide for the screen.
  return (
    <div className={['table', short && 'short', isWide && 'wide'].filter(Boolean).join(' ')} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map(([title, , style]) => (
              <th key={title} scope="col" className={style}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={at} className={isStruck?.(row) ? 'struck' : undefined}>
              {shown.map(([title, cell, style]) => (
                <td key={title} className={style} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
