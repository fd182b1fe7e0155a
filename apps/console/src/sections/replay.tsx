import { useEffect, useRef, type ReactNode } from 'react';
import type { Replay, ReplayDifference } from '#billing';
import type { Entry } from '#contract';
import { useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';
import { counted, dollars, instant } from '../words.js';
import type { OpenAccount } from '../parts/account-frame.js';
import { Difference, WORKED_COLUMNS } from '../parts/difference.js';
import { Filters } from '../parts/filters.js';
import { Facts, Section } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { PlansTable } from '../parts/plans-table.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const CHANGES_OF_EACH_KIND = '25';

interface View {
  readonly account: string;
  readonly on: string;
  readonly knownAt: string;
}

function AsKnown({ account, on, knownAt }: View): ReactNode {
  type Page = Replay & { entries: Entry[]; next: number | null };
  const replay = useGet<Page>(accountPath(account, '/replay'), { on, knownAt, ...usePage() });
  return (
    <Loaded query={replay}>
      {({ total, plans, entries, next, billed, knownAt: time }) => (
        <>
          <Facts
            large
            facts={{
              [`Really billed through ${on}, in the ledger of ${instant(time)}`]: dollars(billed.total),
              "Today's rules, on the events known then": dollars(total),
            }}
          />
          <PlansTable account={account} plans={plans} />
          <Table
            short
            label="Entries as known then"
            rows={entries}
            empty="No entry followed from what was known then."
            columns={WORKED_COLUMNS}
          />
          <Pager rows={entries.length} next={next === null ? null : String(next)} />
        </>
      )}
    </Loaded>
  );
}

function SinceThen({ account, on, knownAt }: View): ReactNode {
  const query = { on, fromKnownAt: knownAt, limit: CHANGES_OF_EACH_KIND };
  const difference = useGet<ReplayDifference>(accountPath(account, '/replay/difference'), query);
  return (
    <Section
      title="Changed since"
      aside={difference.data && `by ${counted(difference.data.arrived.count, 'later event')}`}
    >
      <Loaded query={difference}>{(found) => <Difference quote={found} />}</Loaded>
    </Section>
  );
}

export function ReplaySection({ account: { accountId, asOf } }: { account: OpenAccount }): ReactNode {
  const { on = asOf, knownAt } = useAddress().params;
  const top = useRef<HTMLDivElement>(null);
  // The user picks a time in the event history further down the page, so the result is scrolled into view.
  useEffect(() => {
    if (knownAt !== undefined) top.current?.scrollIntoView({ block: 'start' });
  }, [knownAt]);
  return (
    <div ref={top}>
      <Section title="As it was known">
        <Filters
          action="Replay"
          fields={[
            { name: 'knownAt', label: 'Known at', placeholder: '2024-01-31T09:30:00Z', required: true },
            { name: 'on', label: 'Through', type: 'date', usual: asOf },
          ]}
        />
        {knownAt !== undefined && <AsKnown account={accountId} on={on} knownAt={knownAt} />}
      </Section>
      {knownAt !== undefined && <SinceThen account={accountId} on={on} knownAt={knownAt} />}
    </div>
  );
}
