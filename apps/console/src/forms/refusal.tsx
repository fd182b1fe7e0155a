import type { ReactNode } from 'react';
import { ApiError } from '../api/client.js';
import { Failure } from '../parts/states.js';
import { labelOf } from './schema.js';

/** Shows why the service refused a form, naming each field by its label. */
export function Refusal({ error }: { error: Error | null }): ReactNode {
  if (!error) return null;
  const problems = error instanceof ApiError ? error.problems : [];
  if (problems.length === 0) return <Failure error={error} />;
  return (
    <div role="alert">
      <ul className="notice bad">
        {problems.map(({ field, message }, at) => (
          <li key={at}>{field === undefined ? message : `${placeOf(field)}: ${message}`}</li>
        ))}
      </ul>
    </div>
  );
}

/** Turns `elements[0].miles` into `Elements, row 1, Miles`. */
function placeOf(field: string): string {
  const parts = field.split(/[.[\]]+/).filter(Boolean);
  return parts.map((part) => (/^\d+$/.test(part) ? `row ${Number(part) + 1}` : labelOf(part))).join(', ');
}
