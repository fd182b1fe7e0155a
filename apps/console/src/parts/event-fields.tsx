import type { ReactNode } from 'react';
import { describeKeys } from '../words.js';

const SHOWN_ELSEWHERE = ['id', 'type', 'accountId', 'effectiveOn', 'through'];

/** The plain fields on a line, which opens to the whole event. */
export function EventFields({ event }: { event: object }): ReactNode {
  const plain = Object.entries(event).filter(
    ([name, value]) => typeof value !== 'object' && !SHOWN_ELSEWHERE.includes(name),
  );
  if (plain.length === 0) return null;
  return (
    <details>
      <summary>{describeKeys(Object.fromEntries(plain))}</summary>
      <pre>{JSON.stringify(event, null, 2)}</pre>
    </details>
  );
}
