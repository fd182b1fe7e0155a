import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { WorkList } from '#billing';
import { useAddress } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { Heading, Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Holds } from '../sections/holds.js';
import {
  Deadlines,
  Failures,
  Findings,
  Incidents,
  MissingRates,
  Rejections,
  Restatements,
  type WorkKind,
} from '../sections/work-items.js';
import { KINDS_OF_WORK, WORK, WorkCounts } from '../sections/work-list.js';
import { figure } from '../words.js';

const FIRST_ITEMS = 25;
const MORE_ITEMS = 100;

function Lists({ list }: { list: WorkList }): ReactNode {
  const { params, changed } = useAddress();
  const { account, kind: only } = params;
  const tables: Record<WorkKind, ReactNode> = {
    incidents: <Incidents items={list.incidents.items} />,
    failures: <Failures items={list.failures.items} />,
    restatements: <Restatements items={list.restatements.items} />,
    holds: <Holds holds={list.holds.items} account={account} />,
    rejections: <Rejections items={list.rejections.items} />,
    unrated: <MissingRates items={list.unrated.items} />,
    findings: <Findings items={list.findings.items} />,
    deadlines: <Deadlines items={list.deadlines.items} />,
  };
  const shown = KINDS_OF_WORK.filter((kind) => (only === undefined ? list[kind].count > 0 : kind === only));
  return (
    <div className="work">
      <WorkCounts list={list} account={account} current={only} />
      {shown.map((kind) => {
        const { count, items } = list[kind];
        return (
          <Section key={kind} title={WORK[kind][0]} aside={WORK[kind][1]}>
            {count === 0 ? <Empty>There are none.</Empty> : tables[kind]}
            {items.length < count && (
              <p className="quiet">
                The first {figure(items.length)} of {figure(count)}.{' '}
                <Link to={changed({ kind, limit: String(items.length + MORE_ITEMS) })}>Show more</Link>
              </p>
            )}
          </Section>
        );
      })}
    </div>
  );
}

export function WorkView(): ReactNode {
  const { accounts } = useSession().me;
  const { params, changed } = useAddress();
  const { account, limit = String(FIRST_ITEMS) } = params;
  const list = useGet<WorkList>('work-list', { accountId: account, limit });
  return (
    <>
      <Heading
        title="Work list"
        aside={
          <>
            {account === undefined ? (
              'What needs a person, each with its remedy'
            ) : (
              <>
                {account} alone ·{' '}
                <Link to={changed({ account: null })}>{accounts ? "All of this key's accounts" : 'All accounts'}</Link>
              </>
            )}
          </>
        }
      />
      <Loaded query={list}>{(found) => <Lists list={found} />}</Loaded>
    </>
  );
}
