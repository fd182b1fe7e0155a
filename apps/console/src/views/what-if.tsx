import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { addMonths, lastOfMonth } from '#calendar';
import type { EventInput, PlanView } from '#contract';
import type { Quote } from '#outlook';
import { useAddress, type Address } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet, useSession } from '../api/session.js';
import { AccountFrame, planOptions, type OpenAccount } from '../parts/account-frame.js';
import { Difference } from '../parts/difference.js';
import { Filters, type Field } from '../parts/filters.js';
import { Empty, Loaded } from '../parts/states.js';

const CHANGES = { cancel: 'Cancel a plan', disconnect: 'Disconnect a circuit', commit: 'Change a commitment' };
const MONTHS_COMPARED = 12;
const PLANS_OFFERED = '1000';
const CHANGES_OF_EACH_KIND = '50';
// No sender is likely to choose this id, so the hypothetical event does not conflict with a stored one.
const EVENT_ID = '(what-if)';

function fieldsFor(account: OpenAccount, today: string, change: string): Field[] {
  const { accountId, plans } = account;
  const running = plans.filter(({ status }) => status !== 'ended');
  const plan = {
    name: 'plan',
    label: 'Plan',
    required: true,
    usual: running[0]?.planId,
    options: planOptions({ ...account, plans: running }),
  };
  const circuit = { name: 'circuit', label: 'Circuit', required: true, circuitsOf: { account: accountId, on: today } };
  return [
    { name: 'change', label: 'What if we', options: CHANGES, usual: change },
    change === 'disconnect' ? circuit : plan,
    ...(change === 'commit' ? [{ name: 'commitment', label: 'To', type: 'number', required: true } as const] : []),
    { name: 'on', label: 'On', type: 'date', required: true, usual: today },
    { name: 'through', label: 'Compare through', type: 'date' },
  ];
}

function eventFor(accountId: string, effectiveOn: string, params: Address['params']): EventInput {
  const { change, plan: planId = '', circuit: circuitId = '', commitment } = params;
  const envelope = { id: EVENT_ID, accountId, effectiveOn };
  if (change === 'disconnect') return { ...envelope, type: 'circuit.disconnected', circuitId };
  if (change === 'commit') return { ...envelope, type: 'commitment.changed', planId, commitment: Number(commitment) };
  return { ...envelope, type: 'plan.cancelled', planId };
}

function Outcome({ accountId, on }: { accountId: string; on: string }): ReactNode {
  const { client } = useSession();
  const { params } = useAddress();
  const event = eventFor(accountId, on, params);
  const through = params.through ?? lastOfMonth(addMonths(on, MONTHS_COMPARED - 1));
  const quote = useQuery({
    queryKey: ['quotes', event, through],
    queryFn: () => client.post<Quote>('quotes', event, { through, limit: CHANGES_OF_EACH_KIND }),
  });
  return <Loaded query={quote}>{(found) => <Difference quote={found} />}</Loaded>;
}

/** The account's summary has its plans as of the closing date, so today's are asked for. */
function Choices({ account }: { account: OpenAccount }): ReactNode {
  const { today } = useSession().me;
  const page = useGet<{ plans: PlanView[] }>(accountPath(account.accountId, '/plans'), {
    on: today,
    limit: PLANS_OFFERED,
  });
  return (
    <Loaded query={page}>
      {({ plans }) => (
        <Filters fields={({ change = 'cancel' }) => fieldsFor({ ...account, plans }, today, change)} action="Quote" />
      )}
    </Loaded>
  );
}

export function WhatIfView(): ReactNode {
  const { on } = useAddress().params;
  return (
    <AccountFrame tab="What-if">
      {(account) => (
        <>
          <Choices account={account} />
          {on === undefined ? (
            <Empty>Choose a change to see what it would do to the next twelve months. Nothing is stored.</Empty>
          ) : (
            <Outcome accountId={account.accountId} on={on} />
          )}
        </>
      )}
    </AccountFrame>
  );
}
