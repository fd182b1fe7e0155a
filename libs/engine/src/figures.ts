/** The part of an entry's details that counts when two entries are compared. */
import { elementKeysSchema, type EntryKind, type Line } from '#contract';

const REVIEW = ['verdict', 'commitment', 'minimum', 'counted'];

/** A release may add or improve any other key, and reposts nothing for it. */
const FIXED_KEYS: Record<EntryKind, readonly string[]> = {
  'monthly-charge': ['lines'],
  'daily-charge': ['lines'],
  'nonrecurring-charge': ['lines'],
  'shortfall-penalty': [],
  'overage-charge': [],
  'commitment-reduction': [],
  'minimum-period-charge': [],
  'termination-liability': ['waived', 'option'],
  adjustment: ['reason', 'note', 'waives', 'percent'],
  'annual-review': REVIEW,
  'monthly-review': REVIEW,
  'upgrade-review': ['qualified', 'failed'],
  'plan-changed': ['reason', 'status', 'plan', 'termYears', 'commitment', 'termStart', 'termEnd'],
  notice: ['code'],
  // The days count too, because the work list tells from them when the missing rate must take effect.
  unrated: ['charge', 'missing', 'from', 'to'],
  rejection: ['eventId', 'code'],
};

const LINE_KEYS = ['element', ...Object.keys(elementKeysSchema.shape), 'miles', 'quantity', 'rate'] as (keyof Line)[];

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * A rate's source is description. A rate that is published again in mid-month splits its line in two, so lines that
 * differ only in their source and follow each other are joined.
 */
function figuresOfLines(lines: readonly Line[]): string[] {
  const joined: (Pick<Line, 'from' | 'to'> & { item: string; days: number })[] = [];
  const byEnd = new Map<string, typeof joined>();
  for (const line of lines) {
    const { from, to, days = 0 } = line;
    const item = LINE_KEYS.map((key) => String(line[key] ?? '')).join();
    const earlier = from === undefined ? undefined : byEnd.get(`${item} ${from}`)?.pop();
    const stretch = earlier ?? { item, from, to, days: 0 };
    stretch.to = to;
    stretch.days += days;
    if (!earlier) joined.push(stretch);
    if (to !== undefined) byEnd.set(`${item} ${to}`, [...(byEnd.get(`${item} ${to}`) ?? []), stretch]);
  }
  return joined.map(({ item, from, to, days }) => [item, from, to, days].join(' ')).sort();
}

/** Serialises the fixed keys of an entry's details, so that equal figures give equal text. */
export function figuresIn(kind: EntryKind, details: object): string {
  const values = FIXED_KEYS[kind].map((key) => {
    const value = (details as Record<string, unknown>)[key];
    return key === 'lines' ? figuresOfLines(value as Line[]) : value;
  });
  return JSON.stringify(values, withSortedKeys);
}
