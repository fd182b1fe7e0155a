import type { ReactNode } from 'react';
import type { MatchedColumn } from '#files';
import { Table } from './table.js';

interface ColumnMatcherProps {
  /** The columns as the service last matched them, each with a few of its values if it gave some. */
  readonly columns: readonly (MatchedColumn & { readonly samples?: readonly string[] })[];
  /** The label of each field. */
  readonly fields: Readonly<Record<string, string>>;
  /** Gets the whole new match, as the values of the parameter `column`. */
  readonly onChange: (choices: string[]) => void;
}

/** Shows what each of a sheet's columns is read as, and lets the user choose otherwise. */
export function ColumnMatcher({ columns, fields, onChange }: ColumnMatcherProps): ReactNode {
  const rows = columns.map((column, at) => ({ ...column, at, name: column.heading || `Column ${at + 1}` }));

  // A field has one column, so choosing it here takes it from the column that had it.
  function choose(changed: number, chosen: string): void {
    const kept = (field: string | null): string => (field === chosen ? '' : (field ?? ''));
    onChange(rows.map(({ at, field }) => `#${at + 1}=${(at === changed ? chosen : kept(field)) || 'ignore'}`));
  }

  return (
    <Table
      label="Columns"
      rows={rows}
      columns={[
        ['Column', ({ name }) => name, 'date'],
        [
          'Read as',
          ({ name, at, field }) => (
            <select
              aria-label={`Read ${name} as`}
              value={field ?? ''}
              onChange={({ target }) => choose(at, target.value)}
            >
              <option value="">Ignored</option>
              {Object.entries(fields).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </select>
          ),
        ],
        rows.some(({ samples }) => samples) && [
          'Some values',
          ({ samples = [] }) => <span className="quiet">{samples.join(' · ')}</span>,
          'prose',
        ],
      ]}
    />
  );
}
