import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { addDays, addMonths, lastOfMonth } from '#calendar';
import type { EventInput } from '#contract';
import type { Quote } from '#outlook';
import { useAddress, type Address } from '../address.js';
import { useSession } from '../api/session.js';
import { AccountFrame, planOptions, type OpenAccount } from '../parts/account-frame.js';
import { Difference } from '../parts/difference.js';
import { Filters, type Field } from '../parts/filters.js';
import { Empty, Loaded } from '../parts/states.js';

const CHANGES = { cancel: 'Cancel a plan', disconnect: 'Disconnect a circuit', commit: 'Change a commitment' };
const MONTHS_COMPARED = 12;
const CHANGES_OF_EACH_KIND = '50';
// Unlike any id that a sender would choose, so that it is in conflict with no stored event.
const EVENT_ID = '(what-if)';

function fieldsFor(account: OpenAccount, change: string): Field[] {
  const { accountId, asOf, plans } = account;
  const running = plans.filter(({ status }) => status !== 'ended');
  const plan = {
    name: 'plan',
    label: 'Plan',
    required: true,
    usual: running[0]?.planId,
    options: planOptions({ ...account, plans: running }),
  };
  const circuit = { name: 'circuit', label: 'Circuit', required: true, circuitsOf: { account: accountId, on: asOf } };
  return [
    { name: 'change', label: 'What if we', options: CHANGES, usual: change },
    change === 'disconnect' ? circuit : plan,
    ...(change === 'commit' ? [{ name: 'commitment', label: 'To', type: 'number', required: true } as const] : []),
    { name: 'on', label: 'On', type: 'date', required: true, usual: addDays(asOf, 1) },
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

export function WhatIfView(): ReactNode {
  const { on } = useAddress().params;
  return (
    <AccountFrame tab="What-if">
      {(account) => (
        <>
          <Filters fields={({ change = 'cancel' }) => fieldsFor(account, change)} action="Quote" />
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
