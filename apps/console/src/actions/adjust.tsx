/** These are the carrier's own acts on an account: a credit or a charge, a waiver, and the account's description. */
import type { ReactNode } from 'react';
import type { EventPage, Explanation } from '#billing';
import { addDays, laterOf } from '#calendar';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession } from '../api/session.js';
import { EventForm } from '../forms/event-form.js';
import type { Schema, Values } from '../forms/schema.js';
import { Action } from '../parts/dialog-host.js';
import { Facts } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { dollars, isPenalty, KINDS } from '../words.js';

const REASONS = {
  goodwill: 'Goodwill',
  dispute: 'Dispute',
  outage: 'Outage',
  'write-off': 'Write-off',
  other: 'Other',
};
const reason = { enum: Object.keys(REASONS), labels: REASONS };
const note = { format: 'prose', hint: 'It is kept with the entry, and the customer may see it.' };
const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

const ADJUSTMENT: Schema = {
  properties: {
    kind: { enum: ['credit', 'charge'], labels: { credit: 'Credit', charge: 'Charge' } },
    amount: { format: 'decimal', hint: 'In dollars, with no sign.' },
    effectiveOn: { title: 'Date', format: 'date' },
    reason,
    note,
    planId: {},
    circuitId: {},
    clause: {},
  },
  required: ['kind', 'amount', 'effectiveOn', 'reason', 'note'],
};

/** The form asks for the direction in words, because a forgotten minus sign would turn a credit into a charge. */
function signedAmount(kind: unknown, amount: unknown): string {
  const [, whole, cents = ''] = /^0*(\d+)(?:\.(\d{1,2}))?$/.exec(text(amount) ?? '') ?? [];
  if (whole === undefined) throw new Error('Amount: must be dollars and cents with no sign, such as 1,250.00');
  return `${kind === 'credit' ? '-' : ''}${whole}.${cents.padEnd(2, '0')}`;
}

function AdjustmentForm({ accountId }: { accountId: string }): ReactNode {
  const { today } = useSession().me;
  return (
    <EventForm
      idStem="adjustment"
      lead="It is billed in the month of its date, or in the first open month if that one is closed."
      schema={ADJUSTMENT}
      initial={{ kind: 'credit', effectiveOn: today }}
      eventOf={({ kind, amount, ...rest }) => ({
        ...rest,
        type: 'adjustment.posted',
        accountId,
        amount: signedAmount(kind, amount),
      })}
      summary={(event) => {
        const amount = text(event.amount) ?? '';
        return (
          <p>
            A {amount.startsWith('-') ? 'credit' : 'charge'} of {dollars(amount.replace('-', ''))} to {accountId}, dated{' '}
            {text(event.effectiveOn)}: {text(event.note)}
          </p>
        );
      }}
      action="Post it"
    />
  );
}

const DESCRIPTION: Schema = {
  properties: {
    name: {},
    ban: { title: 'Billing number' },
    paymentDays: { type: 'integer', title: 'Days to pay', hint: '30 if left empty.' },
    effectiveOn: { title: 'From', format: 'date' },
    address: { type: 'array', hint: 'As it should be printed, line by line.' },
  },
  required: ['name', 'effectiveOn'],
};

const Described = ({ name, address, ban, paymentDays, effectiveOn }: Values): ReactNode => (
  <Facts
    facts={{
      Name: text(name),
      Address: Array.isArray(address) ? address.join(', ') : undefined,
      'Billing number': text(ban),
      'Days to pay': typeof paymentDays === 'number' ? paymentDays : undefined,
      From: text(effectiveOn),
    }}
  />
);

interface AccountProps {
  /** `*` stands for the carrier. */
  readonly accountId: string;
  readonly closedThrough?: string | null;
}

function DescriptionForm({ accountId, closedThrough }: AccountProps): ReactNode {
  const { today } = useSession().me;
  const page = useGet<EventPage>(accountPath(accountId, '/events'), { type: 'account.described', order: 'newest' });
  const firstOpenDay = closedThrough ? addDays(closedThrough, 1) : today;
  return (
    <Loaded query={page}>
      {({ events }) => {
        const standing = events.filter(({ voided }) => !voided);
        const [latest] = standing.toSorted((a, b) => (b.effectiveOn ?? '').localeCompare(a.effectiveOn ?? ''));
        return (
          <EventForm
            idStem="description"
            lead="Invoices and letters are addressed with this. It changes no amount."
            schema={DESCRIPTION}
            initial={{ ...latest?.event, effectiveOn: laterOf(firstOpenDay, latest?.effectiveOn ?? '') }}
            eventOf={(values) => ({
              ...values,
              type: 'account.described',
              accountId,
              // Between two descriptions of one day only their ids would decide, so the new one replaces the old.
              supersedes: standing.find(({ effectiveOn }) => effectiveOn === values.effectiveOn)?.id ?? undefined,
            })}
            summary={Described}
            action="Save"
          />
        );
      }}
    </Loaded>
  );
}

export function AccountActions(account: AccountProps): ReactNode {
  const { accountId } = account;
  const isCarrier = accountId === '*';
  if (!may(useSession().me, 'adjust')) return null;
  return (
    <span className="actions of-account">
      {!isCarrier && (
        <Action label="Credit or charge" title={`Credit or charge ${accountId}`}>
          <AdjustmentForm accountId={accountId} />
        </Action>
      )}
      <Action label="Name and address" title={`Name and address of ${isCarrier ? 'the carrier' : accountId}`}>
        <DescriptionForm {...account} />
      </Action>
    </span>
  );
}

const WAIVER: Schema = {
  properties: { percent: { type: 'integer', hint: 'From 1 to 100.' }, reason, note },
  required: ['percent', 'reason', 'note'],
};

/** Offers to waive an entry, if it is a charge that still stands. */
export function WaiveCharge({ entry, correctedBy }: Pick<Explanation, 'entry' | 'correctedBy'>): ReactNode {
  const { accountId, kind, date, planId, circuitId, amount, reverses } = entry;
  const isCharge = amount !== null && !/^-|^0\.00$/.test(amount) && (isPenalty(kind) || kind.endsWith('-charge'));
  if (!may(useSession().me, 'adjust') || !isCharge || reverses !== null || correctedBy.length > 0) return null;
  const named = `the ${KINDS[kind].toLowerCase()} of ${dollars(amount)} on ${date}`;
  return (
    <p>
      <Action label={isPenalty(kind) ? 'Waive this penalty' : 'Waive this charge'} title={`Waive ${named}`}>
        <EventForm
          idStem="waiver"
          lead="The charge stays in the ledger, with a credit beside it. If the charge is corrected later, the credit follows it."
          schema={WAIVER}
          initial={{ percent: 100 }}
          eventOf={(values) => ({
            ...values,
            type: 'charge.waived',
            accountId,
            effectiveOn: date,
            kind,
            planId: planId ?? undefined,
            circuitId: circuitId ?? undefined,
          })}
          summary={({ percent }) => (
            <p>
              This waives {Number(percent)}% of {named}. Waivers together never credit more than the charge.
            </p>
          )}
          action="Waive it"
        />
      </Action>
    </p>
  );
}
