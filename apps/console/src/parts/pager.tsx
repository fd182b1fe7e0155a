import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAddress } from '../address.js';
import { figure } from '../words.js';

export const PAGE_ROWS = 100;

// The address keeps the cursors of all pages so far, so that Previous can go back. A newline can separate them, because
// no cursor holds a control character.
const BETWEEN_CURSORS = '\n';

function useCursors(name: string): string[] {
  return useAddress().params[name]?.split(BETWEEN_CURSORS) ?? [];
}

/** The query parameters that fetch the page that the address names. */
export const usePage = (name = 'pages'): { after?: string; limit: string } => ({
  after: useCursors(name).at(-1),
  limit: String(PAGE_ROWS),
});

export function Pager({ rows, next, name = 'pages' }: { rows: number; next: string | null; name?: string }): ReactNode {
  const { changed } = useAddress();
  const cursors = useCursors(name);
  const to = (pages: string[]): string => changed({ [name]: pages.join(BETWEEN_CURSORS) });
  const before = cursors.length * PAGE_ROWS;
  const hasMore = rows === PAGE_ROWS && next !== null;
  if (before === 0 && !hasMore) return null;
  return (
    <nav className="pager" aria-label="Pages">
      <span className="quiet">{rows > 0 && `Rows ${figure(before + 1)} to ${figure(before + rows)}`}</span>
      {before > 0 && <Link to={to(cursors.slice(0, -1))}>Previous</Link>}
      {hasMore && <Link to={to([...cursors, next])}>Next</Link>}
    </nav>
  );
}
