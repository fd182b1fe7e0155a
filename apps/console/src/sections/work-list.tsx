import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { WorkList } from '#billing';
import { addressOf } from '../address.js';
import { useGet } from '../api/session.js';
import { Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { figure } from '../words.js';
import type { WorkKind } from './work-items.js';
import './work.css';

/** The kinds of work, most urgent first, each with its title and what it means for the bill. */
export const WORK = {
  incidents: ['Incidents', 'Trouble with a Kafka topic.'],
  failures: ['Failed accounts', 'They could not be settled.'],
  restatements: ['Restatements', 'New rules would change closed days.'],
  holds: ['Held events', 'They reach far into closed books, and change nothing until released.'],
  rejections: ['Rejected events', 'They cannot apply as they stand.'],
  unrated: ['Missing rates', 'These charges are not billed until their rate is published.'],
  findings: ['Findings', 'These are valid, but worth a second look.'],
  deadlines: ['Deadlines', 'These end soon.'],
} satisfies Record<WorkKind, [title: string, meaning: string]>;

export const KINDS_OF_WORK = Object.keys(WORK) as WorkKind[];

/** These are faults of the system and not part of a month's work, so they get a count only when there are some. */
const RARE: readonly WorkKind[] = ['incidents', 'failures', 'restatements'];

/** Shows how many items of each kind wait, as links to them. */
export function WorkCounts({
  list,
  account,
  current,
}: {
  list: WorkList;
  account?: string;
  current?: string;
}): ReactNode {
  if (KINDS_OF_WORK.every((kind) => list[kind].count === 0)) return <Empty>Nothing needs a person.</Empty>;
  return (
    <nav className="work-counts" aria-label="Kinds of work">
      {KINDS_OF_WORK.filter((kind) => list[kind].count > 0 || !RARE.includes(kind)).map((kind) => (
        <Link
          key={kind}
          to={addressOf('/work', { account, kind: kind === current ? null : kind })}
          className={list[kind].count === 0 ? 'none' : undefined}
          aria-current={kind === current || undefined}
        >
          <strong>{figure(list[kind].count)}</strong> {WORK[kind][0]}
        </Link>
      ))}
    </nav>
  );
}

export function WorkListSection({ account }: { account?: string }): ReactNode {
  const list = useGet<WorkList>('work-list', { accountId: account, limit: '1' });
  return (
    <Section title="Work list" aside={<Link to={addressOf('/work', { account })}>Open the list</Link>}>
      <Loaded query={list}>{(found) => <WorkCounts list={found} account={account} />}</Loaded>
    </Section>
  );
}
