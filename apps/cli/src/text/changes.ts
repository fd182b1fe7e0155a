import { textTable } from '#files';
import { groupThousands } from '#money';
import type { Quote } from '#outlook';
import { counted } from '../wording.js';

/** The entries that a quote or a replay would add and remove, and their totals by kind. */
export function changesAsText({ through, total, kinds, entries }: Quote): string {
  if (kinds.length === 0) return `No entry differs through ${through}.`;
  const changes = entries.map(({ change, accountId, date, kind, planId, circuitId, amount, working }) => [
    change,
    accountId,
    date,
    kind,
    planId,
    circuitId,
    amount && groupThousands(amount),
    working,
  ]);
  const totals = kinds.map(({ kind, added, removed, amount }) => [
    kind,
    `${added}`,
    `${removed}`,
    kind === 'unrated' ? null : groupThousands(amount),
  ]);
  const unrated = kinds.find(({ kind }) => kind === 'unrated')?.added ?? 0;
  const unlisted = kinds.reduce((sum, { added, removed }) => sum + added + removed, -entries.length);
  return [
    textTable(['change', 'account', 'date', 'kind', 'plan', 'circuit', 'amount', 'working'], changes, {
      alignRight: ['amount'],
    }),
    ...(unlisted > 0 ? [`${counted(unlisted, 'more change')} not listed; raise --limit to see them.\n`] : []),
    textTable(['kind', 'added', 'removed', 'amount'], totals, { alignRight: ['added', 'removed', 'amount'] }),
    ...(unrated > 0 ? [`This leaves out ${counted(unrated, 'charge')} with no rate.`] : []),
    `Net change through ${through}: ${groupThousands(total)}.`,
  ].join('\n');
}
