import type { ReactNode } from 'react';
import { Empty } from './states.js';

/** `figure` is set flush right, `date` never wraps, and `prose` takes the spare width. */
export type Column<Row> = readonly [title: string, cell: (row: Row) => ReactNode, style?: 'figure' | 'date' | 'prose'];

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  /** Shown when there is no row. */
  readonly empty?: string;
  /** Shows about ten rows, and scrolls. */
  readonly short?: boolean;
}

export function Table<Row>({ label, rows, columns, empty, short }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty && <Empty>{empty}</Empty>;
  const shown = columns.filter((column) => column !== false);
  // Any table may be too wide for the screen, and the arrow keys scroll only what has the focus.
  return (
    <div className={short ? 'table short' : 'table'} tabIndex={0}>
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
            <tr key={at}>
              {shown.map(([title, cell, style]) => (
                <td key={title} className={style}>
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
